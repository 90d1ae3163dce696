#include "linalg/spectral/streamed_svd.h"

#include "linalg/library/fortran.h"

namespace gensvm_pcp::linalg {

void StreamedSvd::start(size_t rows) {
  if (triangle_.rows() != rows) triangle_ = Matrix(rows, rows);
  triangle_.fill(0);
}

// To LAPACK, which is column-major, the columns are further rows beneath an upper triangle.
void StreamedSvd::add_columns(ConstMatrixView columns) {
  const int height = to_index(columns.columns), size = to_index(columns.rows);
  const int block = std::min(size, 16), trapezoid = 0;
  const size_t block_entries = static_cast<size_t>(block) * columns.rows;
  columns_.resize(columns.rows * columns.columns);
  work_.resize(2 * block_entries);
  copy(columns, {columns_.data(), columns.rows, columns.columns, columns.columns});
  int info = 0;
  dtpqrt_(&height, &size, &trapezoid, &block, triangle_.data(), &size, columns_.data(), &height,
          work_.data(), &block, work_.data() + block_entries, &info);
  if (info != 0) throw NumericError("the QR decomposition failed");
}

void StreamedSvd::finish() {
  for (size_t i = 0; i < triangle_.rows(); ++i) {
    for (size_t j = 0; j < i; ++j) std::swap(triangle_(i, j), triangle_(j, i));
  }
  svd_.compute(triangle_);
}

}  // namespace gensvm_pcp::linalg
