#pragma once

#include "gensvm/solver/minimizer.h"
#include "linalg/cholesky.h"

namespace gensvm_pcp::gensvm {

// The iterative majorization of Van den Burg and Groenen (2016). It works on V and computes its own
// loss, so that it is a second opinion on the Newton solver.
class Majorization final : public Minimizer {
 public:
  Majorization(const Rows& design, const Targets& targets, const LossShape& shape,
               Context& context);

  void start_from(const Matrix& coefficients, double lambda) override;
  Summary minimize(const Setting& setting) override;
  const Objective& solution() const override { return solution_; }

 private:
  double majorize(double lambda);
  double majorize_row(size_t row);
  void move_to_minimum(double lambda, double relaxation);

  const Rows& design_;
  const Targets targets_;
  const LossShape shape_;
  Context& context_;
  const std::vector<int32_t> all_rows_;
  Objective solution_;
  // Transposed: a row per axis of the simplex space.
  Matrix v_, positions_, linear_terms_, step_;
  Matrix vertices_, gram_;
  Vector quadratic_terms_, margins_;
  linalg::Cholesky cholesky_;
};

}  // namespace gensvm_pcp::gensvm
