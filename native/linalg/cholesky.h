#pragma once

#include <vector>

#include "core/context.h"
#include "core/matrix.h"

namespace gensvm_pcp::linalg {

// A = UᵀU. Written here because most matrices are too small for LAPACK to be quick, and a large one
// must be able to stop.
class Cholesky {
 public:
  void resize(size_t order);

  // Fill its upper triangle before each factor().
  MatrixView matrix() { return factor_; }
  // False if the matrix is not positive definite.
  bool factor(Context& context);
  // Replaces `values` with A⁻¹ times them. They must be padded with zeros.
  void solve(double* values) const;

 private:
  Matrix factor_;
  Vector inverse_diagonal_;
};

// Factors a positive semidefinite matrix in place, taking the largest pivot first, until none
// exceeds `tolerance`. Row i of the lower triangle, up to column `rank`, then belongs to order[i].
struct PivotedCholesky {
  size_t rank;
  std::vector<int> order;
};
PivotedCholesky factor_with_pivots(MatrixView symmetric, double tolerance);

}  // namespace gensvm_pcp::linalg
