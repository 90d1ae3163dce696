#pragma once

#include "gensvm/rows/rows.h"

namespace gensvm_pcp::gensvm {

class DenseRows final : public Rows {
 public:
  // In a staircase, row i is zero after column i + 1, and row lists must ascend.
  enum class Shape { full, staircase };

  // `values` must be padded.
  explicit DenseRows(Matrix values, Shape shape = Shape::full)
      : storage_(std::move(values)), values_(storage_), shape_(shape) {}
  // The top left corner of what make_storage() gave.
  DenseRows(Matrix storage, size_t rows, size_t columns)
      : storage_(std::move(storage)), values_{storage_.data(), rows, columns, storage_.stride()} {}
  DenseRows(DenseRows&&) = default;

  // Large rows lie end to end, and a product reads on into the next one in place of padding.
  static Matrix make_storage(size_t rows, size_t columns);
  // For rows that many products will meet. If they are short and few, keeps a copy by columns.
  // multiply() then needs ascending lists, and may write the values of other rows in the same or
  // intervening groups of kPadding.
  void prepare_for_reuse();
  // Leaves no rows.
  Matrix take_storage();

  size_t rows() const override { return values_.rows; }
  size_t columns() const override { return values_.columns; }
  bool is_sparse() const override { return false; }
  Entries entries(size_t row) const override { return {values_.row(row), nullptr, columns()}; }
  double entries_per_row() const override;
  ConstMatrixView view() const { return values_; }

  void multiply(RowList rows, ConstMatrixView coefficients, MatrixView values) const override;
  void add_transposed(RowList rows, ConstMatrixView values, MatrixView sums,
                      Power power = Power::first) const override;
  void add_gram(RowList rows, const double* weights, MatrixView gram) const override;

 private:
  ConstMatrixView nonzero_part(RowList rows) const;

  Matrix storage_, by_columns_;
  ConstMatrixView values_;
  Shape shape_ = Shape::full;
};

}  // namespace gensvm_pcp::gensvm
