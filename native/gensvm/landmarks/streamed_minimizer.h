#pragma once

#include <deque>

#include "gensvm/landmarks/streamed_rows.h"
#include "gensvm/solver/minimizer.h"
#include "linalg/cholesky.h"

namespace gensvm_pcp::gensvm {

// For rows of which every pass is dear. L-BFGS takes two passes a step, and few steps, because it
// starts from the Hessian of a sample of the rows: a block for each class, as in FALKON.
class StreamedMinimizer final : public Minimizer {
 public:
  StreamedMinimizer(const StreamedRows& design, Targets targets, const LossShape& shape,
                    Context& context);

  void start_from(const Matrix& coefficients, double) override { objective_.move_to(coefficients); }
  Summary minimize(const Setting& setting) override;
  const Objective& solution() const override { return objective_; }

 private:
  struct Move {
    Matrix step, gradient_change;
    double curvature;
  };

  void factor_hessian();
  void precondition(Matrix& vector) const;
  Matrix direction_for(const Matrix& gradient) const;

  Objective objective_;
  std::vector<int32_t> sampled_;
  Matrix sample_;
  // One for each class, or one for all.
  std::vector<linalg::Cholesky> blocks_;
  std::deque<Move> moves_;
};

}  // namespace gensvm_pcp::gensvm
