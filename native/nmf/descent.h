#pragma once

#include "nmf/factors.h"

namespace gensvm_pcp::nmf {

// Lowers ‖A − leftᵀ · right‖ by exact updates of one component at a time (hierarchical alternating
// least squares), with the momentum and restarts of Ang and Gillis (2019).
class Descent {
 public:
  Descent(ConstMatrixView a, Factors start);

  void iterate();

  // How far the last iteration moved the product, and how far that is from A. Both are over ‖A‖.
  double relative_step() const;
  double relative_error() const;

  Factors take_factors();

 private:
  // One of the two factors.
  struct Side {
    explicit Side(Matrix start);

    // Minimises over this side from `ahead`, and returns the squared length of the move.
    double update(const Matrix& other_gram);
    void extrapolate(double momentum);

    // `ahead` is `fitted` plus momentum times its change from `earlier`.
    Matrix fitted, earlier, ahead;
    // The other side times A.
    Matrix target;
    Vector slope;
  };

  void adapt_momentum(bool has_improved);

  ConstMatrixView a_;
  Side left_, right_;
  Matrix gram_, other_gram_;
  double squares_ = 0, squared_step_ = 0, squared_error_;
  double momentum_ = 0.5, most_momentum_ = 1;
};

}  // namespace gensvm_pcp::nmf
