#pragma once

#include "gensvm/solver/preconditioner.h"

namespace gensvm_pcp::gensvm {

// Solves Newton's equations by preconditioned conjugate gradients. The preconditioner is kept from
// step to step. It is rebuilt once the iterations since the last rebuild have cost as much as a new
// one, and enlarged once a fresh one's iterations cost as much as a larger one.
class NewtonSystem {
 public:
  explicit NewtonSystem(Objective& objective);

  void point_moved() { is_fresh_ = false; }

  // `negligible` is the decrease of the loss below which the direction may end the fit, and so must
  // be accurate. Returns false if the iterations ran out first.
  bool solve(const Matrix& gradient, double damping, double negligible, Matrix& direction);

 private:
  void rebuild(double damping);
  bool iterate(double damping, double negligible, double budget, Matrix& direction);

  Objective& objective_;
  Preconditioner preconditioner_;
  bool is_measured_ = false, is_fresh_ = false;
  double factored_lambda_ = 0, spent_ = 0, decrease_ = 0;
  Matrix residual_, preconditioned_, conjugate_, product_;
};

}  // namespace gensvm_pcp::gensvm
