#pragma once

#include <vector>

#include "core/matrix.h"

// Each class keeps its workspace, so only the first call of a given size allocates. Each refuses
// values that are not finite, on which LAPACK may never return, retries with LAPACK's slower
// routine when the fast one does not converge, and then throws NumericError.
namespace gensvm_pcp::linalg {

class SymmetricEigen {
 public:
  virtual ~SymmetricEigen() = default;

  // Reads the lower triangle of a.
  void compute(ConstMatrixView a);

  // Largest first.
  const Vector& values() const { return values_; }
  // Row i belongs to values()[i].
  Matrix& vectors() { return vectors_; }

 protected:
  // True if LAPACK converged. Virtual, since no known matrix makes it fail for a test.
  virtual bool run(bool divide_and_conquer);

 private:
  bool run_divide_and_conquer();
  bool run_qr_iteration();

  Vector values_, work_;
  Matrix vectors_;
  std::vector<int> integer_work_;
};

// a = left() · diag(values()) · right(), with min(rows, columns) values.
class ThinSvd {
 public:
  virtual ~ThinSvd() = default;

  void compute(ConstMatrixView a);

  // Largest first.
  const Vector& values() const { return values_; }
  Matrix& left() { return left_; }
  Matrix& right() { return right_; }

 protected:
  virtual bool run(bool divide_and_conquer);

 private:
  Vector values_, work_;
  Matrix input_, left_, right_;
  std::vector<int> integer_work_;
};

}  // namespace gensvm_pcp::linalg
