#pragma once

#include "gensvm/rows/rows.h"

namespace gensvm_pcp::gensvm {

// Compressed sparse rows. A row names each column at most once, in any order.
class SparseRows final : public Rows {
 public:
  // Throws InvalidInput unless the three arrays describe a matrix of `columns` columns.
  SparseRows(size_t columns, std::vector<int32_t> row_starts, std::vector<int32_t> column_indices,
             Vector values);

  size_t rows() const override { return row_starts_.size() - 1; }
  size_t columns() const override { return columns_; }
  bool is_sparse() const override { return true; }
  Entries entries(size_t row) const override;
  double entries_per_row() const override;

  void multiply(RowList rows, ConstMatrixView coefficients, MatrixView values) const override;
  void add_transposed(RowList rows, ConstMatrixView values, MatrixView sums,
                      Power power = Power::first) const override;
  void add_gram(RowList rows, const double* weights, MatrixView gram) const override;

 private:
  size_t columns_;
  std::vector<int32_t> row_starts_, column_indices_;
  Vector values_;
};

// Collects a SparseRows, row by row.
class SparseBuilder {
 public:
  SparseBuilder(size_t rows, size_t entries);

  void add(size_t column, double value) {
    column_indices_.push_back(static_cast<int32_t>(column));
    values_.push_back(value);
  }
  void end_row() { row_starts_.push_back(static_cast<int32_t>(values_.size())); }
  SparseRows finish(size_t columns) {
    return {columns, std::move(row_starts_), std::move(column_indices_), std::move(values_)};
  }

 private:
  std::vector<int32_t> row_starts_{0}, column_indices_;
  Vector values_;
};

size_t count_entries(const Rows& x, RowList rows);

}  // namespace gensvm_pcp::gensvm
