#pragma once

#include "gensvm/kernel/dual_solver.h"
#include "gensvm/kernel/support_newton.h"

namespace gensvm_pcp::gensvm {

// Fits the plain problem of a semidefinite kernel, which has no eigenvalue cutoff, for one setting
// after another. The dual solver goes first. Once a lambda is so small that it creeps, Newton's
// method takes over for the rest of that loss's lambdas. For a kernel of low rank, it does them
// all.
class PlainPath {
 public:
  PlainPath(const TrainingSet& set, Context& context) : kernel_(set, context) {}

  // The solver that the next fit of this shape starts with, for giving it a start.
  DualSolver& begin(const LossShape& shape);
  Summary fit(const Setting& setting);
  // Empty if the dual solver creeps.
  std::optional<Summary> fit_if_cheap(const Setting& setting);
  // Rewrites the last fit over its support vectors, if it uses more rows than they are.
  Summary compact(const Setting& setting, const Summary& fitted);

  const KernelMatrix& kernel() const { return kernel_; }
  const Expansion& solution() const { return newton_ ? newton_->solution() : dual_->solution(); }

 private:
  Summary fit_by_any_means(const Setting& setting);

  const KernelMatrix kernel_;
  WorkingBlock block_;
  LossShape shape_;
  // Whether Newton's method ran out of room for this loss, as it would again.
  bool newton_failed_ = false;
  std::optional<DualSolver> dual_;
  std::optional<SupportNewton> newton_;
};

// Whether PlainPath can fit this kernel, and is the solver that the data set names.
bool has_plain_route(const TrainingSet& set);

inline bool is_plain(const TrainingSet& set) {
  return set.data.eigen_cutoff == 0 && has_plain_route(set);
}

}  // namespace gensvm_pcp::gensvm
