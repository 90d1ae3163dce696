#include "pcp/spectrum/projector.h"

#include "linalg/spectral/panel_products.h"

namespace gensvm_pcp::pcp {

Projector::Projector(const Layout& layout)
    : layout_(layout), scratch_(2 * layout.chunks().count() * layout.panel_size()) {
  weights_.reserve(layout.short_side() * layout.short_side());
}

void Projector::aim(ConstMatrixView vectors, FunctionRef<double(size_t k)> share) {
  const size_t side = layout_.short_side(), rank = vectors.rows;
  vectors_ = vectors;
  weights_.resize(side * rank);
  for (size_t k = 0; k < rank; ++k) {
    const double kept = share(k);
    for (size_t i = 0; i < side; ++i) weights_[i * rank + k] = kept * vectors(k, i);
  }
  // Near-square matrices would spend the gain on forming the square, which one thread does.
  uses_square_ = 5 * rank > 3 * side && layout_.long_side() > 8 * side;
  if (!uses_square_) return;
  if (square_.rows() == 0) square_ = padded_vectors_ = Matrix(side, padded(side));
  copy(vectors, padded_vectors_);
  linalg::combine_rows(weights(), padded_vectors_.view().row_range(0, rank), square_);
}

ConstMatrixView Projector::coordinates(ConstMatrixView panel, size_t chunk) {
  const MatrixView result =
      layout_.panel(scratch_.data(), 2 * chunk + 1).row_range(0, vectors_.rows);
  linalg::combine_rows(vectors_, panel, result);
  return result;
}

const double* Projector::project(ConstMatrixView panel, size_t chunk) {
  const MatrixView result = layout_.panel(scratch_.data(), 2 * chunk);
  if (uses_square_) {
    linalg::combine_rows(square_, panel, result);
  } else {
    linalg::combine_rows(weights(), coordinates(panel, chunk), result);
  }
  return result.data;
}

}  // namespace gensvm_pcp::pcp
