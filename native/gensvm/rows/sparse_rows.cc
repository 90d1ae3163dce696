#include "gensvm/rows/sparse_rows.h"

#include "core/error.h"

namespace gensvm_pcp::gensvm {
namespace {

// Outputs that share one walk through a row's entries.
constexpr size_t kOutputs = 4;

template <size_t Outputs>
void multiply_some(const SparseRows& z, RowList rows, ConstMatrixView coefficients,
                   MatrixView values) {
  if constexpr (Outputs > 1) {
    if (coefficients.rows < Outputs)
      return multiply_some<Outputs - 1>(z, rows, coefficients, values);
  }
  for (size_t position = 0; position < rows.count; ++position) {
    const Entries row = z.entries(rows[position]);
    double sums[Outputs] = {};
    for (size_t e = 0; e < row.count; ++e) {
      for (size_t k = 0; k < Outputs; ++k)
        sums[k] += row.values[e] * coefficients(k, row.columns[e]);
    }
    for (size_t k = 0; k < Outputs; ++k) values(k, rows.column(position)) = sums[k];
  }
}

template <size_t Outputs>
void add_some(const SparseRows& z, RowList rows, ConstMatrixView values, MatrixView sums,
              Power power) {
  if constexpr (Outputs > 1) {
    if (sums.rows < Outputs) return add_some<Outputs - 1>(z, rows, values, sums, power);
  }
  for (size_t position = 0; position < rows.count; ++position) {
    const Entries row = z.entries(rows[position]);
    double factors[Outputs];
    for (size_t k = 0; k < Outputs; ++k) factors[k] = values(k, rows.column(position));
    for (size_t e = 0; e < row.count; ++e) {
      const double entry = power == Power::first ? row.values[e] : row.values[e] * row.values[e];
      for (size_t k = 0; k < Outputs; ++k) sums(k, row.columns[e]) += factors[k] * entry;
    }
  }
}

}  // namespace

SparseRows::SparseRows(size_t columns, std::vector<int32_t> row_starts,
                       std::vector<int32_t> column_indices, Vector values)
    : columns_(columns),
      row_starts_(std::move(row_starts)),
      column_indices_(std::move(column_indices)),
      values_(std::move(values)) {
  require(column_indices_.size() == values_.size(), "each value must have one column index");
  require(!row_starts_.empty() && row_starts_.front() == 0 &&
              static_cast<size_t>(row_starts_.back()) == values_.size() &&
              std::is_sorted(row_starts_.begin(), row_starts_.end()),
          "rowStarts must rise from 0 to the number of values");
  for (const int32_t column : column_indices_) {
    require(static_cast<size_t>(column) < columns, "each column index must name a column");
  }
}

Entries SparseRows::entries(size_t row) const {
  const int32_t start = row_starts_[row];
  return {values_.data() + start, column_indices_.data() + start,
          static_cast<size_t>(row_starts_[row + 1] - start)};
}

double SparseRows::entries_per_row() const {
  return static_cast<double>(values_.size()) / static_cast<double>(std::max<size_t>(1, rows()));
}

void SparseRows::multiply(RowList rows, ConstMatrixView coefficients, MatrixView values) const {
  const size_t outputs = coefficients.rows;
  for (size_t k = 0; k < outputs; k += kOutputs) {
    multiply_some<kOutputs>(*this, rows, coefficients.row_range(k, outputs),
                            values.row_range(k, outputs));
  }
}

void SparseRows::add_transposed(RowList rows, ConstMatrixView values, MatrixView sums,
                                Power power) const {
  for (size_t k = 0; k < sums.rows; k += kOutputs) {
    add_some<kOutputs>(*this, rows, values.row_range(k, sums.rows), sums.row_range(k, sums.rows),
                       power);
  }
}

void SparseRows::add_gram(RowList rows, const double* weights, MatrixView gram) const {
  for (size_t position = 0; position < rows.count; ++position) {
    const Entries row = entries(rows[position]);
    for (size_t e = 0; e < row.count; ++e) {
      if (row.column(e) >= gram.rows) continue;
      double* sums = gram.row(row.column(e));
      const double weighted = weights[rows.column(position)] * row.values[e];
      for (size_t other = 0; other < row.count; ++other) {
        if (row.columns[other] > row.columns[e]) continue;
        sums[row.columns[other]] += weighted * row.values[other];
      }
    }
  }
}

SparseBuilder::SparseBuilder(size_t rows, size_t entries) {
  if (entries > INT32_MAX) throw LimitError("a sparse matrix may hold at most 2147483647 values");
  row_starts_.reserve(rows + 1);
  column_indices_.reserve(entries);
  values_.reserve(entries);
}

size_t count_entries(const Rows& x, RowList rows) {
  size_t count = 0;
  for (size_t position = 0; position < rows.count; ++position) {
    count += x.entries(rows[position]).count;
  }
  return count;
}

}  // namespace gensvm_pcp::gensvm
