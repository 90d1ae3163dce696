#pragma once

#include <vector>

#include "core/matrix.h"

namespace gensvm_pcp::patterns {

// Weighted least squares in a few unknowns, which may be kept at or above 0. It runs ten times for
// each sample, on systems far too small to repay a call of LAPACK.
class LeastSquares {
 public:
  LeastSquares(size_t unknowns, bool non_negative);

  void clear();
  // Adds weight · (target − terms · x)² to the loss.
  void add(const double* terms, double target, double weight);
  // Adds weight · (target − x[unknown])². Every unknown needs one, which makes the minimum unique.
  void add_prior(size_t unknown, double target, double weight);
  void solve();

  const Vector& solution() const { return solution_; }
  // The variance of terms · x, if the weights are precisions.
  double variance_of(const double* terms);

 private:
  void solve_free();
  void forward_substitute(const double* right_side);
  bool hold_most_negative();
  bool release_steepest();

  size_t size_;
  bool non_negative_;
  // Lower triangles.
  Matrix gram_, factor_;
  Vector moments_, solution_, scratch_;
  // The unknowns that are not held at 0, in rising order.
  std::vector<size_t> free_;
};

}  // namespace gensvm_pcp::patterns
