#pragma once

#include <optional>

#include "core/context.h"
#include "gensvm/features/scaling.h"
#include "gensvm/rows/sparse_rows.h"

namespace gensvm_pcp::gensvm {

// Scaled training rows, and their kernel values with any other rows.
class KernelBasis {
 public:
  KernelBasis(const Rows& x, RowList rows, const Scaling& scaling, const KernelSpec& spec);

  size_t size() const { return size_; }
  // Whether the kernel's matrices are certain to have no negative eigenvalue.
  bool is_semidefinite() const;

  // A padded matrix with a row per training row and a column per query.
  Matrix values(const Rows& x, RowList queries, Context& context) const;

 private:
  void compare_dense(const Rows& x, RowList queries, MatrixView values) const;
  void compare_sparse(const Rows& x, RowList queries, MatrixView values) const;
  void apply_kernel(MatrixView values) const;

  const size_t size_;
  const Scaling scaling_;
  const KernelSpec spec_;
  Matrix dense_;
  // Sparse rows are multiplied by the factors, but keep their offsets.
  std::optional<SparseRows> sparse_;
  Vector scaled_offsets_, sparse_terms_;
};

}  // namespace gensvm_pcp::gensvm
