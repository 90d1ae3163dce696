#pragma once

#include "core/context.h"
#include "core/matrix.h"

namespace gensvm_pcp::linalg {

// A symmetric matrix, reduced by Householder reflections to a tridiagonal one with the same
// eigenvalues. Questions about it are answered for kBatch points at once, one in each lane.
class Tridiagonal {
 public:
  static constexpr size_t kBatch = kPadding;

  struct Probe {
    double above[kBatch];      // how many eigenvalues exceed the point x
    double slope[kBatch];      // the sum of 1 / (x − eigenvalue)
    double curvature[kBatch];  // the sum of the squares of those terms
  };

  explicit Tridiagonal(size_t size);

  // Reads the lower triangle of a.
  void reduce(ConstMatrixView a, const Context& context);

  // No eigenvalue is larger in size.
  double bound() const { return bound_; }
  // These two answer for the first `count` points of a batch.
  void count_above(const double* points, size_t count, double* above) const;
  Probe probe(const double* points, size_t count) const;

  // Writes the original matrix's unit eigenvectors for a batch of eigenvalues into as many rows as
  // `vectors` has. Returns the largest residual.
  double find_vectors(const double* eigenvalues, MatrixView vectors);

 private:
  size_t size_;
  double bound_ = 0, factor_ = 1;
  Matrix work_, reflectors_, scratch_;
  // below_[i] couples i with i − 1.
  Vector diagonal_, below_;
  Matrix scaled_;
};

}  // namespace gensvm_pcp::linalg
