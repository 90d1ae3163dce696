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
  // Whether the design is sparse, and too wide for a factor.
  bool rests_on_diagonal() const {
    return objective_.design().is_sparse() && !preconditioner_.can_complete();
  }

  struct Goal {
    // Added to the Hessian's diagonal, on the translation.
    double damping;
    // A decrease of the loss this small may end the fit, so it must be proved small.
    double negligible;
  };

  // Returns false if the iterations ran out first.
  bool solve(const Matrix& gradient, const Goal& goal, Matrix& direction);

 private:
  void rebuild(double damping);
  bool iterate(const Goal& goal, double budget, Matrix& direction);
  bool is_accurate(const Goal& goal, double residual_size);

  Objective& objective_;
  Preconditioner preconditioner_;
  bool is_measured_ = false, is_fresh_ = false;
  double factored_lambda_ = 0, spent_ = 0, decrease_ = 0;
  Matrix residual_, preconditioned_, conjugate_, product_;
};

}  // namespace gensvm_pcp::gensvm
