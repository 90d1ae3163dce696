#include "gensvm/solver/newton.h"

#include <cmath>

#include "gensvm/solver/line_search.h"
#include "gensvm/solver/tune.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

constexpr double kRounding = 1e-15;
// Steps in a row that change nothing, after which rounding has the last word.
constexpr int kMostIdleSteps = 8;
// Small steps in a row that each release a hinge, after which the minimum counts as reached.
const int kMostReleases = tune("RELEASES", 3);
// Newton's method finds few support vectors per step, so a much smaller lambda is approached in
// stages, each solved roughly.
const double kStageRatio = tune("RATIO", 10), kStageEpsilon = tune("STAGE", 1e-2);

// A lambda so large that zero is nearly its solution.
double easy_lambda(const Rows& design, const Targets& targets) {
  const size_t stride = design.rows() / 1000 + 1;
  double weighted_squares = 0;
  for (size_t i = 0; i < design.rows(); i += stride) {
    const Entries row = design.entries(i);
    weighted_squares +=
        targets.weights[i] * linalg::dot(row.values + 1, row.values + 1, row.count - 1);
  }
  return weighted_squares * static_cast<double>(stride) * tune("EASY", 0.01);
}

}  // namespace

Newton::Newton(const Rows& design, const Targets& targets, const LossShape& shape, Context& context)
    : objective_(design, targets, shape, context),
      system_(objective_),
      gradient_(objective_.zeros()),
      direction_(objective_.zeros()),
      suited_lambda_(easy_lambda(design, targets)) {
  if (!std::isfinite(suited_lambda_)) throw NumericError("the features overflowed; rescale them");
}

void Newton::start_from(const Matrix& coefficients, double lambda) {
  const double value_at_zero = objective_.value();
  objective_.move_to(coefficients);
  if (objective_.value() <= value_at_zero) {
    suited_lambda_ = lambda;
  } else {
    objective_.move_to(objective_.zeros());
  }
}

Summary Newton::minimize(const Setting& setting) {
  iterations_ = 0;
  double ratio = kStageRatio;
  // The last iteration always belongs to the lambda that was asked for.
  while (suited_lambda_ > 2 * ratio * setting.lambda && iterations_ < setting.max_iterations - 1) {
    const double before = iterations_;
    suited_lambda_ /= ratio;
    descend(suited_lambda_, kStageEpsilon, setting.max_iterations - 1);
    ratio = iterations_ - before <= 1 ? ratio * kStageRatio : kStageRatio;
  }
  const bool converged =
      descend(setting.lambda, std::max(setting.epsilon, kRounding), setting.max_iterations);
  suited_lambda_ = setting.lambda;
  return {objective_.value(), iterations_, converged};
}

bool Newton::descend(double lambda, double epsilon, double max_iterations) {
  objective_.set_lambda(lambda);
  int releases = 0, idle_steps = 0;
  while (iterations_ < max_iterations && idle_steps < kMostIdleSteps) {
    const double before = objective_.value();
    const Verdict verdict = step(epsilon);
    objective_.context().report(++iterations_, objective_.value());
    releases = verdict == Verdict::near_unless_released ? releases + 1 : 0;
    if (verdict == Verdict::near || releases == kMostReleases) return true;
    if (releases > 0 && epsilon == kStageEpsilon && tune("QUICKSTAGE", 1)) return true;
    idle_steps = objective_.value() < before * (1 - kRounding) ? 0 : idle_steps + 1;
  }
  return false;
}

// Half the Newton decrement estimates the distance to the minimum. But it counts on the curvature
// of every hinge in its quadratic zone, so it is not believed if the step releases one.
Newton::Verdict Newton::step(double epsilon) {
  ++counters.steps;
  const double before = objective_.value(), negligible = epsilon * before;
  objective_.gradient(gradient_);
  const bool is_accurate = system_.solve(gradient_, translation_damping(), negligible, direction_);
  const double slope = linalg::dot(gradient_.data(), direction_.data(), gradient_.size());
  if (!std::isfinite(slope + before)) throw NumericError("the loss overflowed; rescale the data");
  if (slope >= 0) return slope <= negligible ? Verdict::near : Verdict::far;

  objective_.aim(direction_);
  const double length = search_line(objective_, slope);
  const bool is_near = is_accurate && -slope * std::max(length, 1.0) / 2 <= negligible;
  const bool releases = is_near && objective_.step_leaves_zone();
  objective_.take_step();
  system_.point_moved();
  static const bool trace = tune("TRACE", 0);
  if (trace)
    std::printf(
        "l=%g it=%g L=%.12g dec=%.2e gain=%.2e t=%.3g curved=%zu hv=%ld builds=%ld w=%ld "
        "trials=%ld\n",
        objective_.lambda(), iterations_, objective_.value(), -slope / 2 / before,
        (before - objective_.value()) / before, length, objective_.curved_rows(), counters.products,
        counters.builds, counters.width, counters.trials);
  if (!is_near) return Verdict::far;
  return releases ? Verdict::near_unless_released : Verdict::near;
}

// The translation has no penalty, so it may have no curvature at all. This much keeps its step to a
// few margins, and fades with its gradient.
double Newton::translation_damping() const {
  double steepest = 0;
  for (size_t k = 0; k < gradient_.rows(); ++k) {
    steepest = std::max(steepest, std::abs(gradient_(k, 0)));
  }
  static const double share = tune("DAMP", 0.3);
  return share * steepest + 1e-10 * objective_.value();
}

}  // namespace gensvm_pcp::gensvm
