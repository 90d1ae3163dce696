#include "gensvm/solver/newton_system.h"

#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

// The residual's squared norm, as a share of the decrease found so far, at which to stop: at the
// earliest, and at the latest.
constexpr double kTolerance = 2e-2, kRoundingTolerance = 1e-10;
// How far the bound on the hidden decrease may exceed a negligible one, or the one found.
constexpr double kFinalSlack = 4, kRoughSlack = 30;
// An old preconditioner needs about this many products at best.
constexpr double kFewestProducts = 5;
constexpr double kMostProducts = 2000;
// For p > 1, each move that keeps the hinges in their zones may still take a fifth of the
// curvature.
constexpr double kMostGentleMoves = 12;
// How far, in margins, the translation may have to go where it has no curvature.
constexpr double kLongestSlide = 10;

double dot(const Matrix& a, const Matrix& b) { return linalg::dot(a.data(), b.data(), a.size()); }

void add_scaled(double factor, const Matrix& from, Matrix& to) {
  linalg::add_scaled(factor, from.data(), to.data(), to.size());
}

}  // namespace

double steepest_translation(const Matrix& gradient) {
  double steepest = 0;
  for (size_t k = 0; k < gradient.rows(); ++k) {
    steepest = std::max(steepest, std::abs(gradient(k, 0)));
  }
  return steepest;
}

NewtonSystem::NewtonSystem(Objective& objective)
    : objective_(objective),
      preconditioner_(objective),
      residual_(objective.zeros()),
      preconditioned_(residual_),
      conjugate_(residual_),
      product_(residual_) {}

void NewtonSystem::rebuild(double damping) {
  preconditioner_.measure();
  factor(damping);
  moves_ = spent_ = 0;
  has_kept_curvature_ = true;
}

void NewtonSystem::factor(double damping) {
  preconditioner_.factor(damping);
  factored_lambda_ = objective_.lambda();
  factored_damping_ = damping;
}

void NewtonSystem::point_moved(bool keeps_curvature) {
  ++moves_;
  has_kept_curvature_ &= keeps_curvature;
}

bool NewtonSystem::understates_hessian() const {
  return has_kept_curvature_ && moves_ <= kMostGentleMoves && preconditioner_.is_complete();
}

NewtonSystem::Remainder NewtonSystem::remainder(const Matrix& gradient) {
  preconditioner_.solve(gradient, preconditioned_);
  const double size = dot(gradient, preconditioned_);
  // The damping is no true curvature, and could hide a slope of the translation this steep.
  const double slope =
      std::min(steepest_translation(gradient), std::sqrt(factored_damping_ * size));
  return {size / 2, slope * kLongestSlide};
}

void NewtonSystem::solve_roughly(const Matrix& gradient, double damping, Matrix& direction) {
  factor(damping);
  residual_.fill(0);
  add_scaled(-1, gradient, residual_);
  preconditioner_.solve(residual_, direction);
}

bool NewtonSystem::solve(const Matrix& gradient, const Goal& goal, Matrix& direction) {
  const double damping = goal.damping;
  const double product_cost = preconditioner_.product_cost();
  if (std::isinf(moves_) ||
      spent_ + kFewestProducts * product_cost > preconditioner_.rebuild_cost()) {
    rebuild(damping);
  } else if (is_fresh() || factored_lambda_ != objective_.lambda()) {
    factor(damping);
  }

  direction.fill(0);
  residual_.fill(0);
  add_scaled(-1, gradient, residual_);
  decrease_ = 0;
  while (!is_fresh() || !preconditioner_.is_complete()) {
    const bool is_last_resort = is_fresh() && !preconditioner_.can_grow();
    const double budget = is_last_resort ? kMostProducts * product_cost
                          : is_fresh()   ? preconditioner_.growth_cost()
                                         : preconditioner_.rebuild_cost();
    if (iterate(goal, budget, direction)) return true;
    if (is_last_resort) return false;
    if (is_fresh()) preconditioner_.grow();
    rebuild(damping);
  }
  preconditioner_.solve(residual_, preconditioned_);
  add_scaled(1, preconditioned_, direction);
  return true;
}

// The preconditioner can overstate the curvature of some directions by far, and so hide a large
// decrease in a small residual. The penalty alone gives a bound on what is hidden.
bool NewtonSystem::is_accurate(const Goal& goal, double residual_size) {
  if (!(residual_size > kRoundingTolerance * decrease_)) return true;
  if (residual_size > kTolerance * decrease_) return false;
  const double hidden = objective_.size_under_penalty(residual_) / 2;
  const bool may_end_fit = decrease_ <= goal.negligible;
  return hidden <= (may_end_fit ? kFinalSlack * goal.negligible : kRoughSlack * decrease_);
}

// Improves `direction` until its residual is small, or `budget` is spent.
bool NewtonSystem::iterate(const Goal& goal, double budget, Matrix& direction) {
  const double product_cost = preconditioner_.product_cost();
  double previous_size = 0, cost = 0;
  for (double products = 0;; ++products) {
    preconditioner_.solve(residual_, preconditioned_);
    const double size = dot(residual_, preconditioned_);
    if (is_accurate(goal, size)) return true;
    if (cost > budget) return false;

    if (products > 0) add_scaled(size / previous_size, conjugate_, preconditioned_);
    std::swap(conjugate_, preconditioned_);
    objective_.hessian_times(conjugate_, product_);
    for (size_t k = 0; k < product_.rows(); ++k) product_(k, 0) += goal.damping * conjugate_(k, 0);
    cost += product_cost;
    spent_ += product_cost;

    // Rounding can leave no curvature. The line search then finds the length.
    const double curvature = dot(conjugate_, product_);
    const double length = curvature > 0 ? size / curvature : 1;
    add_scaled(length, conjugate_, direction);
    if (!(curvature > 0)) return true;
    add_scaled(-length, product_, residual_);
    decrease_ += length * size / 2;
    previous_size = size;
  }
}

}  // namespace gensvm_pcp::gensvm
