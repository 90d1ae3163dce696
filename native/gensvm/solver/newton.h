#pragma once

#include <functional>

#include "gensvm/solver/caution.h"
#include "gensvm/solver/minimizer.h"
#include "gensvm/solver/newton_system.h"

namespace gensvm_pcp::gensvm {

// Newton's method on the generalised Hessian.
class Newton final : public Minimizer {
 public:
  Newton(const Rows& design, Targets targets, const LossShape& shape, Context& context);

  void start_from(const Matrix& coefficients, double lambda) override;
  Summary minimize(const Setting& setting) override { return resume(setting, 0); }
  const Objective& solution() const override { return objective_; }

  // For working in turn with another method: takes its point as it is; counts on from its
  // iterations, and returns unconverged between two steps once `yields` says so.
  void move_to(const Matrix& coefficients, double lambda);
  Summary resume(const Setting& setting, double iterations, std::function<bool()> yields = {});

 private:
  struct Step {
    // What the Newton decrement makes of the distance to the minimum; infinite if it cannot tell.
    double estimated_gap;
    // The estimate counts on the curvature of every hinge in its quadratic zone, so it is in doubt
    // if the step takes one out.
    bool releases_hinge;
  };

  bool yields() const { return yields_ && yields_(); }
  bool may_step(double max_iterations) const { return iterations_ < max_iterations && !yields(); }
  void aim_at(double lambda);
  double resolvable_lambda() const;
  void approach(double lambda, double max_iterations);
  void solve_stage(double max_iterations);
  bool clear_margins();
  bool descend(double epsilon, double max_iterations);
  Step take_step(double negligible, bool is_final);
  bool find_direction(double negligible);
  bool add_cushion(double negligible);
  bool has_landed(double negligible);
  bool gradient_proves_gap(double negligible);
  double translation_damping() const;

  Objective objective_;
  NewtonSystem system_;
  Caution caution_;
  Matrix gradient_, direction_;
  const double loss_at_zero_;
  // What rounding the margins can add to the loss.
  const double noise_;
  // Σ ρ‖x‖² / n, the scale on which lambda is large or small.
  const double feature_energy_;
  // The lambda that the current point suits; 0 if unknown.
  double suited_lambda_;
  double iterations_ = 0;
  // Whether the last descent left a Hessian that will do for the first step of the next.
  bool can_reuse_hessian_ = false;
  std::function<bool()> yields_;
};

}  // namespace gensvm_pcp::gensvm
