#pragma once

#include "gensvm/solver/minimizer.h"
#include "gensvm/solver/newton_system.h"

namespace gensvm_pcp::gensvm {

// Newton's method on the generalised Hessian.
class Newton final : public Minimizer {
 public:
  Newton(const Rows& design, const Targets& targets, const LossShape& shape, Context& context);

  void start_from(const Matrix& coefficients, double lambda) override;
  Summary minimize(const Setting& setting) override;
  const Objective& solution() const override { return objective_; }

 private:
  // What one step revealed about the distance to the minimum.
  enum class Verdict { far, near_unless_released, near };

  bool descend(double lambda, double epsilon, double max_iterations);
  Verdict step(double epsilon);
  double translation_damping() const;

  Objective objective_;
  NewtonSystem system_;
  Matrix gradient_, direction_;
  // The lambda that the current point suits; 0 if unknown.
  double suited_lambda_;
  double iterations_ = 0;
};

}  // namespace gensvm_pcp::gensvm
