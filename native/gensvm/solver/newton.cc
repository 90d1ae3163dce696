#include "gensvm/solver/newton.h"

#include <cmath>

#include "gensvm/solver/line_search.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

constexpr double kRounding = 1e-15;
// Steps in a row that gain nothing, after which rounding has the last word.
constexpr int kMostIdleSteps = 30;
// This many steps in a row, each with a gap this far under the goal, settle any doubt.
constexpr int kTinySteps = 3;
constexpr double kTinyShare = 0.01;
// Zero is nearly the solution for a lambda of this share of the features' energy.
constexpr double kEasyShare = 0.01;
constexpr double kStageRatio = 10, kStageEpsilon = 0.01;
constexpr int kMostStageSteps = 100;

// From a sample of the rows.
double estimate_energy(const Rows& design, const Targets& targets) {
  const size_t stride = design.rows() / 1000 + 1;
  double energy = 0;
  for (size_t i = 0; i < design.rows(); i += stride) {
    const Entries row = design.entries(i);
    energy += targets.weights[i] * linalg::dot(row.values + 1, row.values + 1, row.count - 1);
  }
  energy *= static_cast<double>(stride);
  if (!std::isfinite(energy)) throw NumericError("the features overflowed; rescale them");
  return energy;
}

}  // namespace

Newton::Newton(const Rows& design, const Targets& targets, const LossShape& shape, Context& context)
    : objective_(design, targets, shape, context),
      system_(objective_),
      gradient_(objective_.zeros()),
      direction_(objective_.zeros()),
      noise_(kRounding * kRounding * objective_.value() / std::min(1.0, shape.kappa + 1)),
      feature_energy_(estimate_energy(design, targets)),
      suited_lambda_(kEasyShare * feature_energy_) {}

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
  approach(setting);
  objective_.set_lambda(suited_lambda_ = setting.lambda);
  const bool converged = descend(std::max(setting.epsilon, kRounding), setting.max_iterations);
  objective_.context().report(iterations_, objective_.value());
  return {objective_.value(), iterations_, converged};
}

// A step finds only so many support vectors, so a much smaller lambda is reached in stages, each
// solved roughly. The last iteration is kept for the lambda that was asked for.
void Newton::approach(const Setting& setting) {
  const auto has_time = [&] { return iterations_ < setting.max_iterations - 1; };
  for (double ratio = kStageRatio; suited_lambda_ > 2 * ratio * setting.lambda && has_time();) {
    objective_.set_lambda(suited_lambda_ /= ratio);
    caution_ = {};
    int steps = 0;
    for (bool is_near = false; !is_near && steps < kMostStageSteps && has_time(); ++steps) {
      const double negligible = kStageEpsilon * objective_.value() + noise_;
      is_near = take_step(negligible, false).estimated_gap <= negligible;
    }
    ratio = steps == 1 ? ratio * kStageRatio : kStageRatio;
  }
}

bool Newton::descend(double epsilon, double max_iterations) {
  caution_ = {};
  double lowest = objective_.value();
  int tiny_steps = 0, idle_steps = 0;
  while (iterations_ < max_iterations && idle_steps < kMostIdleSteps) {
    const double negligible = epsilon * objective_.value() + noise_;
    const Step step = take_step(negligible, true);
    tiny_steps = step.estimated_gap <= kTinyShare * negligible ? tiny_steps + 1 : 0;
    if (step.estimated_gap <= negligible &&
        (!step.releases_hinge || tiny_steps == kTinySteps || gradient_proves_gap(negligible))) {
      return true;
    }
    idle_steps = objective_.value() < lowest * (1 - kRounding) ? 0 : idle_steps + 1;
    lowest = std::min(lowest, objective_.value());
    objective_.context().report(iterations_, objective_.value());
  }
  return false;
}

Newton::Step Newton::take_step(double negligible, bool is_final) {
  ++iterations_;
  const double before = objective_.value();
  const bool is_cushioned = add_cushion(negligible);
  objective_.gradient(gradient_);
  const NewtonSystem::Goal goal{translation_damping(), is_final && !is_cushioned ? negligible : 0};
  const bool is_solved = system_.solve(gradient_, goal, direction_);
  const double slope = linalg::dot(gradient_.data(), direction_.data(), gradient_.size());
  if (!std::isfinite(slope + before)) throw NumericError("the loss overflowed; rescale the data");

  objective_.aim(direction_);
  const double length = search_line(objective_, slope < -noise_ ? slope : 0);
  const double reach = std::max(length, 1.0), gap = std::abs(slope) * reach / 2;
  const bool releases = is_final && gap <= negligible && objective_.step_leaves_zone(reach);
  objective_.take_step();
  system_.point_moved();
  caution_.record(length, gap, before - objective_.value());
  const bool can_tell = is_solved && !(is_final && is_cushioned);
  return {can_tell ? gap : INFINITY, releases && gap > noise_};
}

bool Newton::add_cushion(double negligible) {
  const double cushion = caution_.cushion(negligible);
  // A cushion saves steps but lengthens their iterations, which are all the cost of a sparse fit.
  if (cushion == 0 || system_.rests_on_diagonal()) return false;
  const size_t unknowns = gradient_.rows() * gradient_.columns();
  const double hinges_in_play =
      static_cast<double>(std::min(objective_.curved_rows() + 1, unknowns));
  objective_.add_cushion({cushion / hinges_in_play, objective_.lambda() / feature_energy_});
  return true;
}

// The penalty alone makes the loss curve at least so much.
bool Newton::gradient_proves_gap(double negligible) {
  objective_.gradient(gradient_);
  return objective_.size_under_penalty(gradient_) / 2 <= negligible;
}

// The translation has no penalty, so it may have no curvature at all. This much keeps its step to a
// few margins, and fades with its gradient.
double Newton::translation_damping() const {
  double steepest = 0;
  for (size_t k = 0; k < gradient_.rows(); ++k) {
    steepest = std::max(steepest, std::abs(gradient_(k, 0)));
  }
  return 0.1 * steepest + 1e-10 * objective_.value() + noise_;
}

}  // namespace gensvm_pcp::gensvm
