#include "gensvm/kernel/plain_path.h"

namespace gensvm_pcp::gensvm {
namespace {

using Patience = DualSolver::Patience;

Setting after(Setting setting, double iterations) {
  setting.max_iterations -= iterations;
  return setting;
}

Summary after(Summary summary, double iterations) {
  summary.iterations += iterations;
  return summary;
}

}  // namespace

bool has_plain_route(const TrainingSet& set) {
  return set.data.solver == Solver::newton && set.landmarks.empty() && set.basis &&
         set.basis->is_semidefinite();
}

DualSolver& PlainPath::begin(const LossShape& shape) {
  newton_.reset();
  newton_failed_ = false;
  shape_ = shape;
  return dual_.emplace(kernel_, block_, shape);
}

Summary PlainPath::fit(const Setting& setting) {
  if (!dual_ || !(setting.shape == shape_)) begin(setting.shape);
  try {
    const Summary summary = fit_by_any_means(setting);
    if (!std::isfinite(summary.loss)) throw NumericError("the loss overflowed; rescale the data");
    return summary;
  } catch (const NumericError&) {
    newton_.reset();
    dual_.reset();
    throw;
  }
}

std::optional<Summary> PlainPath::fit_if_cheap(const Setting& setting) {
  if (!dual_ || !(setting.shape == shape_)) begin(setting.shape);
  const Summary summary = dual_->minimize(setting, Patience::while_cheap);
  return summary.converged ? std::optional(summary) : std::nullopt;
}

Summary PlainPath::fit_by_any_means(const Setting& setting) {
  double spent = 0;
  if (!newton_ && !newton_failed_) {
    if (!kernel_.has_low_rank()) {
      const Summary summary = dual_->minimize(setting, Patience::while_cheap);
      spent = summary.iterations;
      if (summary.converged || spent >= setting.max_iterations) return summary;
    }
    block_.release();
    newton_.emplace(kernel_, shape_, dual_->solution());
  }
  if (newton_) {
    if (const auto summary = newton_->minimize(after(setting, spent)))
      return after(*summary, spent);
    newton_.reset();
    newton_failed_ = true;
  }
  return after(dual_->minimize(after(setting, spent), Patience::to_the_end), spent);
}

Summary PlainPath::compact(const Setting& setting, const Summary& fitted) {
  const bool has_time = fitted.converged && fitted.iterations < setting.max_iterations;
  if (!newton_ || !has_time || !newton_->shed_rows()) return fitted;
  return after(fit(after(setting, fitted.iterations)), fitted.iterations);
}

}  // namespace gensvm_pcp::gensvm
