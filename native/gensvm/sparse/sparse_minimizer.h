#pragma once

#include <optional>

#include "gensvm/solver/newton.h"
#include "gensvm/sparse/sparse_ascent.h"

namespace gensvm_pcp::gensvm {

// For a sparse design that is too wide for a factor. While more rows are in play than there are
// unknowns, Newton's equations are well conditioned and the dual is not. With fewer, at a small
// lambda, it is the other way round. So Newton's method starts, and the dual takes over if that
// proves slow.
class SparseMinimizer final : public Minimizer {
 public:
  SparseMinimizer(const Rows& design, const Targets& targets, const LossShape& shape,
                  Context& context);

  void start_from(const Matrix& coefficients, double lambda) override {
    newton_.start_from(coefficients, lambda);
  }
  Summary minimize(const Setting& setting) override;
  const Objective& solution() const override { return newton_.solution(); }

 private:
  bool is_newton_slow(double products_before) const;
  std::optional<Summary> ascend(const Setting& setting, double& iterations);

  const Targets targets_;
  const LossShape shape_;
  Newton newton_;
  // Once it has taken over, it keeps the rest of the path unless it fails.
  std::optional<SparseAscent> ascent_;
  bool has_dual_failed_ = false;
};

}  // namespace gensvm_pcp::gensvm
