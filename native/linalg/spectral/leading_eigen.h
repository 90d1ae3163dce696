#pragma once

#include "linalg/decompositions.h"
#include "linalg/spectral/tridiagonal.h"

namespace gensvm_pcp::linalg {

// The largest eigenvalues of a symmetric matrix and their vectors, at a fraction of the cost of a
// full decomposition. It is quickest on a series of similar matrices. Every answer is checked, and
// LAPACK takes over where eigenvalues are too close to tell apart.
class LeadingEigen {
 public:
  explicit LeadingEigen(size_t size);

  // Reads the lower triangle of a, which must outlive the questions that follow.
  void prepare(ConstMatrixView a, const Context& context);

  size_t count_above(double threshold) const;
  // Largest first.
  const double* find_values(size_t count);
  // One in each row, for the first `count` of the values just found.
  ConstMatrixView find_vectors(size_t count, const Context& context);

 private:
  void refine_batch(size_t first, size_t count);
  bool are_apart(size_t count) const;
  void orthogonalize(size_t count);

  size_t size_;
  ConstMatrixView matrix_;
  Tridiagonal tridiagonal_;
  Vector values_;
  Matrix vectors_;
  SymmetricEigen fallback_;
};

}  // namespace gensvm_pcp::linalg
