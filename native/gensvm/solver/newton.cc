#include "gensvm/solver/newton.h"

#include <cmath>

#include "gensvm/solver/line_search.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

// A relative change of the loss that rounding alone can make.
constexpr double kRounding = 1e-15;

// When a descent ends.

// Steps in a row that gain nothing, after which rounding has the last word.
constexpr int kMostIdleSteps = 30;
// Hard problems take hundreds of steps. One that takes this many is creeping through rounding.
constexpr double kMostSteps = 20000;
// A step that releases a hinge may understate the gap. This many in a row settle the doubt,
constexpr int kTinySteps = 6;
// if the gap of each is this share of the goal.
constexpr double kTinyShare = 0.01;
// A last step would leave about this share of the goal, so none is needed where no more is left.
constexpr double kLandedShare = 1e-3;

// How a small lambda is approached.

// Zero is nearly the solution for a lambda of this share of the features' energy.
constexpr double kEasyShare = 0.01;
// That energy only picks the first stage, so this many rows tell it well enough.
constexpr size_t kEnergySampleRows = 1000;
// Lambda falls by this factor a stage, and by more after a stage that took one step.
constexpr double kStageRatio = 10;
// A stage within this factor of the last one, or of the goal, would save no steps.
constexpr double kLeastStageRatio = 2;
// A stage only supplies the next one's start, so it is solved roughly,
constexpr double kRoughEpsilon = 0.01;
// or to this accuracy once a step has fallen short.
constexpr double kCarefulEpsilon = 1e-4;
// No stage may use up the steps that the last one needs.
constexpr double kMostStageSteps = 1000;
// Under this share of the loss at zero, the margins' shortfalls drown in rounding.
constexpr double kLeastResolvableLoss = 1e-12;
// A longer stretch could carry rows on the margin out of the support vectors.
constexpr double kMostStretch = kSupportTolerance / 4;

// The damping of the translation.

// As a share of its gradient, this bounds a step at ten margins.
constexpr double kMostDamping = 0.1;
// As a share of the loss, this keeps the system definite where the gradient vanishes.
constexpr double kLeastDamping = 1e-12;

// Watches a descent's steps for the two ways in which it can end.
class Progress {
 public:
  explicit Progress(double loss) : lowest_(loss) {}

  void record(double loss, double estimated_gap, double negligible) {
    tiny_steps_ = estimated_gap <= kTinyShare * negligible ? tiny_steps_ + 1 : 0;
    idle_steps_ = loss < lowest_ * (1 - kRounding) ? 0 : idle_steps_ + 1;
    lowest_ = std::min(lowest_, loss);
  }
  bool has_settled() const { return tiny_steps_ == kTinySteps; }
  bool has_stalled() const { return idle_steps_ >= kMostIdleSteps; }

 private:
  double lowest_;
  int tiny_steps_ = 0, idle_steps_ = 0;
};

// The weighted sum of the features' squares.
double estimate_energy(const Rows& design, const Vector& weights) {
  const size_t stride = design.rows() / kEnergySampleRows + 1;
  double energy = 0;
  for (size_t i = 0; i < design.rows(); i += stride) {
    const Entries row = design.entries(i);
    energy += weights[i] * linalg::dot(row.values + 1, row.values + 1, row.count - 1);
  }
  energy *= static_cast<double>(stride);
  if (!std::isfinite(energy)) throw NumericError("the features overflowed; rescale them");
  return energy;
}

}  // namespace

Newton::Newton(const Rows& design, Targets targets, const LossShape& shape, Context& context)
    : objective_(design, std::move(targets), shape, context),
      system_(objective_),
      gradient_(objective_.zeros()),
      direction_(objective_.zeros()),
      loss_at_zero_(objective_.value()),
      noise_(kRounding * kRounding * loss_at_zero_ / std::min(1.0, shape.kappa + 1)),
      feature_energy_(estimate_energy(design, objective_.row_weights())),
      suited_lambda_(kEasyShare * feature_energy_) {}

void Newton::start_from(const Matrix& coefficients, double lambda) {
  objective_.move_to(coefficients);
  if (objective_.value() <= loss_at_zero_) {
    suited_lambda_ = lambda;
  } else {
    objective_.move_to(objective_.zeros());
  }
}

void Newton::move_to(const Matrix& coefficients, double lambda) {
  aim_at(lambda);
  objective_.move_to(coefficients);
  system_.point_moved();
  can_reuse_hessian_ = false;
}

Summary Newton::resume(const Setting& setting, double iterations,
                       std::function<bool()> given_yields) {
  const double epsilon = std::max(setting.epsilon, kRounding);
  iterations_ = iterations;
  yields_ = std::move(given_yields);
  if (suited_lambda_ == 0) suited_lambda_ = setting.lambda;
  objective_.set_lambda(suited_lambda_);
  // The last iteration is kept for the lambda that was asked for.
  approach(setting.lambda, setting.max_iterations - 1);
  if (yields()) return {objective_.value(), iterations_, false};

  bool converged = false;
  if (resolvable_lambda() > setting.lambda) {
    aim_at(resolvable_lambda());
    converged = descend(epsilon, setting.max_iterations - 1) && clear_margins();
    objective_.set_lambda(setting.lambda);
  }
  if (!converged) {
    aim_at(setting.lambda);
    converged = descend(epsilon, setting.max_iterations);
  }
  objective_.context().report(iterations_, objective_.value());
  return {objective_.value(), iterations_, converged};
}

void Newton::aim_at(double lambda) {
  objective_.set_lambda(suited_lambda_ = lambda);
  caution_ = {};
}

// On separable data the loss falls in step with lambda, and so do the margins' shortfalls. Below
// this lambda they could drown in rounding.
double Newton::resolvable_lambda() const {
  return suited_lambda_ * (kLeastResolvableLoss * loss_at_zero_ / objective_.value());
}

// A step finds only so many support vectors, so a much smaller lambda is reached in stages.
void Newton::approach(double lambda, double max_iterations) {
  for (double ratio = kStageRatio; may_step(max_iterations);) {
    const double floor = resolvable_lambda(), next = std::max(suited_lambda_ / ratio, floor);
    const bool is_near_goal = next < kLeastStageRatio * lambda && floor <= lambda;
    if (is_near_goal || kLeastStageRatio * next > suited_lambda_) return;
    const double before = iterations_;
    aim_at(next);
    solve_stage(std::min(max_iterations, before + kMostStageSteps));
    ratio = iterations_ == before + 1 ? ratio * kStageRatio : kStageRatio;
  }
}

// Roughly, unless a step falls short: what is hard to find now only gets harder at the next stage.
void Newton::solve_stage(double max_iterations) {
  while (may_step(max_iterations)) {
    const double negligible = kRoughEpsilon * objective_.value() + noise_;
    const bool is_near = take_step(negligible, false).estimated_gap <= negligible;
    if (caution_.is_raised()) return static_cast<void>(descend(kCarefulEpsilon, max_iterations));
    if (is_near) return;
  }
}

// Stretches a solution whose shortfalls are minute until no hinge is positive. That is the widest
// margin, and the solution for every smaller lambda.
bool Newton::clear_margins() {
  objective_.aim(objective_.point());
  double stretch = kRounding;
  do {
    objective_.try_step(stretch *= 2);
  } while (objective_.active_rows() > 0 && stretch < kMostStretch);
  objective_.take_step();
  system_.point_moved();
  return objective_.active_rows() == 0;
}

bool Newton::descend(double epsilon, double max_iterations) {
  Progress progress(objective_.value());
  max_iterations = std::min(max_iterations, iterations_ + kMostSteps);
  while (may_step(max_iterations) && !progress.has_stalled()) {
    const double negligible = epsilon * objective_.value() + noise_;
    const Step step = take_step(negligible, true);
    progress.record(objective_.value(), step.estimated_gap, negligible);
    if (step.estimated_gap <= negligible) {
      const bool is_trusted = !step.releases_hinge || progress.has_settled();
      if (is_trusted || gradient_proves_gap(negligible)) {
        can_reuse_hessian_ = system_.is_recent();
        return true;
      }
    }
    if (has_landed(negligible)) return can_reuse_hessian_ = true;
    objective_.context().report(iterations_, objective_.value());
  }
  return false;
}

Newton::Step Newton::take_step(double negligible, bool is_final) {
  ++iterations_;
  const double before = objective_.value();
  const bool is_cushioned = add_cushion(negligible);
  const bool is_solved = find_direction(is_final && !is_cushioned ? negligible : 0);
  const double slope = linalg::dot(gradient_.data(), direction_.data(), gradient_.size());
  if (!std::isfinite(slope + before)) throw NumericError("the loss overflowed; rescale the data");

  objective_.aim(direction_);
  const double length = search_line(objective_, slope < -noise_ ? slope : 0);
  const double reach = std::max(length, 1.0), gap = std::abs(slope) * reach / 2;
  const bool is_watched =
      is_final && (gap <= negligible || (!is_cushioned && system_.understates_hessian()));
  const bool releases = is_watched && objective_.step_leaves_zone(reach);
  objective_.take_step();
  system_.point_moved(is_watched && !releases && !is_cushioned);
  caution_.record(length, gap, before - objective_.value());
  const bool can_tell = is_solved && !(is_final && is_cushioned);
  return {can_tell ? gap : INFINITY, releases && gap > noise_};
}

// Returns whether it solves the equations well enough to estimate the gap from.
bool Newton::find_direction(double negligible) {
  objective_.gradient(gradient_);
  if (!std::exchange(can_reuse_hessian_, false)) {
    return system_.solve(gradient_, {translation_damping(), negligible}, direction_);
  }
  system_.solve_roughly(gradient_, translation_damping(), direction_);
  return false;
}

// A step that crosses no corner of a hinge ends at the minimum, or for p > 1 close to it.
bool Newton::has_landed(double negligible) {
  if (!system_.understates_hessian()) return false;
  objective_.gradient(gradient_);
  const NewtonSystem::Remainder left = system_.remainder(gradient_);
  return left.by_curvature <= kLandedShare * negligible && left.by_sliding <= negligible;
}

bool Newton::add_cushion(double negligible) {
  const double cushion = caution_.cushion(negligible);
  // A cushion saves steps but lengthens their iterations, which are all the cost of a sparse fit.
  if (cushion == 0 || is_too_wide_and_sparse(objective_.design(), gradient_.rows())) return false;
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

// The translation has no penalty, so it may have no curvature at all. This keeps its step to a few
// margins at first. It fades with the square of the gradient, so it can hide no distant minimum.
double Newton::translation_damping() const {
  const double steepest = steepest_translation(gradient_), loss = objective_.value();
  return steepest * std::min(kMostDamping, steepest / loss) + kLeastDamping * loss + noise_;
}

}  // namespace gensvm_pcp::gensvm
