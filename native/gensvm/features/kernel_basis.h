#pragma once

#include <optional>

#include "core/context.h"
#include "gensvm/features/scaling.h"
#include "gensvm/rows/sparse_rows.h"

namespace gensvm_pcp::gensvm {

// Scaled training rows, and their kernel values with any other rows.
class KernelBasis {
 public:
  // Kernel values with a row per training row from `top`, and a column per query from `left`.
  // Each row may be read to the end of its last vector.
  struct Tile {
    size_t top, left;
    ConstMatrixView values;
  };
  // `upper` is for queries that are the training rows themselves. It leaves out what lies below
  // the square tiles on the diagonal.
  enum class Part { whole, upper };

  KernelBasis(const Rows& x, RowList rows, const Scaling& scaling, const KernelSpec& spec);

  size_t size() const { return size_; }
  // Whether the kernel's matrices are certain to have no negative eigenvalue.
  bool is_semidefinite() const;

  // A padded matrix with a row per training row and a column per query.
  Matrix values(const Rows& x, RowList queries, Context& context) const;
  // The same values, without holding them. One thread visits a query's tiles, from the top down.
  void for_each_tile(const Rows& x, RowList queries, Part part, Context& context,
                     FunctionRef<void(const Tile&)> visit) const;
  // Each training row's value with itself. `x` and `rows` are those that the basis was made of.
  Vector diagonal(const Rows& x, RowList rows) const;

 private:
  class Panel;

  void choose_centres(const Rows& x, RowList rows);
  void store_sparse(const Rows& x, RowList rows);
  double scaled_entry(size_t column, double value) const;
  void write_dense(const Entries& row, double* to, size_t stride, Vector& scratch) const;
  double own_term(size_t column, double value) const;
  void apply_kernel(MatrixView values) const;

  const size_t size_;
  const Scaling scaling_;
  const KernelSpec spec_;
  // Dense rows hold only the features whose factor is not 0.
  std::vector<size_t> used_;
  Matrix dense_;
  // Sparse rows are multiplied by the factors, but keep their offsets, except in `centred_`.
  std::optional<SparseRows> sparse_;
  std::vector<size_t> centred_;
  Vector centres_, scaled_offsets_, sparse_terms_;
  double offsets_squared_ = 0;
};

}  // namespace gensvm_pcp::gensvm
