#include "pcp/spectrum/projector.h"

#include <utility>

#include "linalg/spectral/panel_products.h"

namespace gensvm_pcp::pcp {
namespace {

// From this short side on, a panel costs more to project again than to fetch.
constexpr size_t kShortestStoredSide = 64;

}  // namespace

Projector::Projector(const Layout& layout)
    : layout_(layout), scratch_(2 * layout.chunks().count() * layout.panel_size()) {
  weights_.reserve(layout.short_side() * layout.short_side());
  if (layout.is_large() || layout.short_side() < kShortestStoredSide) return;
  stored_ = Entries<double>(layout);
  is_stored_.resize(layout.panels());
}

void Projector::aim(ConstMatrixView vectors, FunctionRef<double(size_t k)> share) {
  const size_t side = layout_.short_side(), rank = vectors.rows;
  vectors_ = vectors;
  std::fill(is_stored_.begin(), is_stored_.end(), false);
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

const double* Projector::project(const double* matrix, size_t index, size_t chunk) {
  const bool stores = !is_stored_.empty();
  const ConstMatrixView panel = layout_.panel(matrix, index);
  const MatrixView result =
      stores ? layout_.panel(stored_.data(), index) : layout_.panel(scratch_.data(), 2 * chunk);
  if (stores && std::exchange(is_stored_[index], true)) return result.data;
  if (uses_square_) {
    linalg::combine_rows(square_, panel, result);
  } else {
    linalg::combine_rows(weights(), coordinates(panel, chunk), result);
  }
  return result.data;
}

}  // namespace gensvm_pcp::pcp
