#include "gensvm/simplex.h"

#include <cmath>

#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

double vertex(size_t label, size_t axis) {
  if (label > axis + 1) return 0;
  const double rank = static_cast<double>(axis + 1);
  const double below = -1 / std::sqrt(2 * rank * (rank + 1));
  return label <= axis ? below : -rank * below;
}

// Row i of the result is Σ_j mix(i, j) · row j of `from`.
template <typename Mix>
Matrix mix_rows(const Matrix& from, const Mix& mix) {
  Matrix to = Matrix::with_padding(from.rows(), from.columns());
  for (size_t i = 0; i < from.rows(); ++i) {
    for (size_t j = 0; j < from.rows(); ++j) {
      linalg::add_scaled(mix(i, j), from.row(j), to.row(i), from.columns());
    }
  }
  return to;
}

}  // namespace

Matrix simplex_vertices(size_t classes) {
  Matrix vertices(classes, classes - 1);
  for (size_t label = 0; label < classes; ++label) {
    for (size_t axis = 0; axis + 1 < classes; ++axis) vertices(label, axis) = vertex(label, axis);
  }
  return vertices;
}

Matrix to_contrasts(const Matrix& coordinates) {
  const size_t last = coordinates.rows();
  return mix_rows(coordinates, [last](size_t label, size_t axis) {
    return vertex(label, axis) - vertex(last, axis);
  });
}

// The vertices sum to zero, and their outer products to half the identity.
Matrix to_coordinates(const Matrix& contrasts) {
  return mix_rows(contrasts, [](size_t axis, size_t label) { return 2 * vertex(label, axis); });
}

size_t best_class(ConstMatrixView contrasts, size_t column) {
  size_t best = contrasts.rows;
  double highest = 0;
  for (size_t label = contrasts.rows; label-- > 0;) {
    const double score = contrasts(label, column);
    best = score >= highest ? label : best;
    highest = std::max(highest, score);
  }
  return best;
}

}  // namespace gensvm_pcp::gensvm
