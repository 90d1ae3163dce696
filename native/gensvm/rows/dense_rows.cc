#include "gensvm/rows/dense_rows.h"

#include "simd/target.h"

namespace gensvm_pcp::gensvm {
namespace {
#define GENSVM_PCP_KERNELS "gensvm/rows/dense_kernels.h"
#include "simd/for_each_target.h"

// Smaller matrices stay in cache, where aligned rows are read faster.
constexpr size_t kLeastPackedEntries = 1 << 20;
// Short rows spend most of a product on sums across a register. Their copy must stay in cache.
constexpr size_t kLongestShortRow = 24, kMostCopiedEntries = 1 << 15;
// The copy cannot skip rows, so it serves lists that hold one in so many.
constexpr size_t kThinnestList = 2;

}  // namespace

Matrix DenseRows::make_storage(size_t rows, size_t columns) {
  if (rows * columns < kLeastPackedEntries) return Matrix::with_padding(rows, columns);
  const size_t rows_to_read_into = (kPadding + columns - 1) / columns;
  return Matrix(rows + rows_to_read_into, columns);
}

void DenseRows::prepare_for_reuse() {
  if (columns() > kLongestShortRow || rows() * columns() > kMostCopiedEntries) return;
  by_columns_ = Matrix::with_padding(columns(), rows());
  for (size_t i = 0; i < rows(); ++i) {
    for (size_t f = 0; f < columns(); ++f) by_columns_(f, i) = values_(i, f);
  }
}

Matrix DenseRows::take_storage() {
  values_ = {};
  return std::move(storage_);
}

double DenseRows::entries_per_row() const {
  const double width = static_cast<double>(padded(columns()));
  if (shape_ == Shape::full) return width;
  return width * (1 - 0.5 * static_cast<double>(columns()) / static_cast<double>(rows() + 1));
}

ConstMatrixView DenseRows::nonzero_part(RowList rows) const {
  const ConstMatrixView from_first = values_.row_range(rows.first, values_.rows);
  if (shape_ == Shape::full) return from_first;
  return from_first.column_range(0, std::min(columns(), rows[rows.count - 1] + 2));
}

void DenseRows::multiply(RowList rows, ConstMatrixView coefficients, MatrixView values) const {
  if (rows.count == 0) return;
  if (by_columns_.size() > 0) {
    const size_t begin = rows.column(0) / kPadding * kPadding,
                 end = rows.column(rows.count - 1) + 1;
    if (kThinnestList * rows.count >= end - begin) {
      const ConstMatrixView columns =
          by_columns_.view().column_range(rows.first + begin, rows.first + end);
      return GENSVM_PCP_DISPATCH(multiply_columns)(columns, coefficients,
                                                   values.column_range(begin, end));
    }
  }
  GENSVM_PCP_DISPATCH(multiply)(nonzero_part(rows), rows, coefficients, values);
}

void DenseRows::add_transposed(RowList rows, ConstMatrixView values, MatrixView sums,
                               Power power) const {
  if (rows.count == 0) return;
  if (power == Power::first) {
    GENSVM_PCP_DISPATCH(add_transposed<false>)(nonzero_part(rows), rows, values, sums);
  } else {
    GENSVM_PCP_DISPATCH(add_transposed<true>)(nonzero_part(rows), rows, values, sums);
  }
  if (values_.stride >= padded(columns())) return;
  for (size_t k = 0; k < sums.rows; ++k) {
    std::fill(sums.row(k) + columns(), sums.row(k) + padded(columns()), 0.0);
  }
}

void DenseRows::add_gram(RowList rows, const double* weights, MatrixView gram) const {
  if (rows.count == 0) return;
  const ConstMatrixView z = nonzero_part(rows);
  GENSVM_PCP_DISPATCH(add_gram)
  (z, rows, weights, gram.row_range(0, std::min(gram.rows, z.columns)));
}

}  // namespace gensvm_pcp::gensvm
