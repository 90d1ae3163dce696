#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

#include "core/matrix.h"

namespace gensvm_pcp::gensvm {

// Some rows, by index from the row `first` on.
struct RowList {
  const int32_t* index = nullptr;
  size_t count = 0, first = 0;

  RowList() = default;
  RowList(const int32_t* indices, size_t length, size_t from = 0)
      : index(indices), count(length), first(from) {}
  RowList(const std::vector<int32_t>& rows) : index(rows.data()), count(rows.size()) {}

  size_t operator[](size_t position) const { return first + column(position); }
  // Of per-row values.
  size_t column(size_t position) const { return static_cast<size_t>(index[position]); }
  RowList slice(size_t begin, size_t end) const { return {index + begin, end - begin, first}; }
};

inline std::vector<int32_t> first_rows(size_t count) {
  std::vector<int32_t> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

// The stored entries of one row.
struct Entries {
  const double* values;
  // Null for a dense row.
  const int32_t* columns;
  size_t count;

  size_t column(size_t entry) const {
    return columns != nullptr ? static_cast<size_t>(columns[entry]) : entry;
  }
};

enum class Power { first, second };

// A data matrix Z, dense or sparse, and the products that the solvers need of it. Operands are
// padded, and transposed: coefficients have a column per feature, and per-row values a column per
// row of Z from the list's `first` on, whether listed or not.
class Rows {
 public:
  virtual ~Rows() = default;

  virtual size_t rows() const = 0;
  virtual size_t columns() const = 0;
  virtual bool is_sparse() const = 0;
  virtual Entries entries(size_t row) const = 0;
  // On average.
  virtual double entries_per_row() const = 0;

  // A design may want the coefficients of its products in another basis, and give its sums in that.
  // They are then converted once for a whole pass.
  virtual bool has_own_operands() const { return false; }
  virtual size_t operand_columns() const { return columns(); }
  virtual Matrix to_operand(const Matrix& coefficients) const { return coefficients; }
  virtual Matrix from_operand(const Matrix& sums) const { return sums; }

  // values(k, i) = z_i · coefficients(k, ·)
  virtual void multiply(RowList rows, ConstMatrixView coefficients, MatrixView values) const = 0;
  // sums(k, f) += Σ_i values(k, i) · z_if, or z_if²
  virtual void add_transposed(RowList rows, ConstMatrixView values, MatrixView sums,
                              Power power = Power::first) const = 0;
  // The lower triangle of gram += Σ weights[i] · z_i z_iᵀ, for as many columns as gram has.
  // Entries above the diagonal are scratch.
  virtual void add_gram(RowList rows, const double* weights, MatrixView gram) const = 0;
};

}  // namespace gensvm_pcp::gensvm
