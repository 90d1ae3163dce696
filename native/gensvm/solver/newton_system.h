#pragma once

#include <cmath>

#include "gensvm/solver/preconditioner.h"

namespace gensvm_pcp::gensvm {

double steepest_translation(const Matrix& gradient);

// Solves Newton's equations by preconditioned conjugate gradients. The preconditioner is kept from
// step to step. It is rebuilt once the iterations since the last rebuild have cost as much as a new
// one, and enlarged once a fresh one's iterations cost as much as a larger one.
class NewtonSystem {
 public:
  explicit NewtonSystem(Objective& objective);

  // `keeps_curvature` if no hinge left its quadratic zone on the way.
  void point_moved(bool keeps_curvature = false);
  // Whether the factor is complete, and has hardly more curvature than the Hessian has now.
  bool understates_hessian() const;
  // If so, these bound what a further step at the last solve's lambda could gain.
  struct Remainder {
    double by_curvature, by_sliding;
  };
  Remainder remainder(const Matrix& gradient);
  // Whether the factor is complete, and at most one step old.
  bool is_recent() const { return preconditioner_.is_complete() && moves_ <= 1; }

  struct Goal {
    // Added to the Hessian's diagonal, on the translation.
    double damping;
    // A decrease of the loss this small may end the fit, so it must be proved small.
    double negligible;
  };

  // Returns false if the iterations ran out first.
  bool solve(const Matrix& gradient, const Goal& goal, Matrix& direction);
  // With the hinges' Hessian as it was last taken, which must be complete.
  void solve_roughly(const Matrix& gradient, double damping, Matrix& direction);

 private:
  void rebuild(double damping);
  void factor(double damping);
  bool is_fresh() const { return moves_ == 0; }
  bool iterate(const Goal& goal, double budget, Matrix& direction);
  bool is_accurate(const Goal& goal, double residual_size);

  Objective& objective_;
  Preconditioner preconditioner_;
  // Of the point, since the Hessian was taken.
  double moves_ = INFINITY;
  bool has_kept_curvature_ = false;
  double factored_lambda_ = 0, factored_damping_ = 0, spent_ = 0, decrease_ = 0;
  Matrix residual_, preconditioned_, conjugate_, product_;
};

}  // namespace gensvm_pcp::gensvm
