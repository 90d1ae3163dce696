#include "gensvm/sparse/sparse_minimizer.h"

#include <cmath>

namespace gensvm_pcp::gensvm {
namespace {

// So many Hessian products cost about what the dual needs at best.
constexpr double kNewtonProducts = 100;
// Beyond this the pulls are lost in the rounding of the shortfalls.
constexpr double kHopelessCondition = 1e12;
// A look at the gap costs half a sweep. A round counts as one iteration.
constexpr int kSweepsPerRound = 10;
// A gap that has not halved in so many rounds is creeping, or has reached rounding.
constexpr double kMostRoundsToHalve = 30;
// From a point with a wider gap, as a share of the loss, Newton's own stages are the shorter way.
constexpr double kNearGap = 0.01;

}  // namespace

SparseMinimizer::SparseMinimizer(const Rows& design, const Targets& targets, const LossShape& shape,
                                 Context& context)
    : targets_(targets), shape_(shape), newton_(design, targets, shape, context) {}

Summary SparseMinimizer::minimize(const Setting& setting) {
  double iterations = 0;
  if (!ascent_ && !has_dual_failed_) {
    const double products = solution().hessian_products();
    const auto is_slow = [&] { return is_newton_slow(products); };
    const Summary begun = newton_.resume(setting, 0, is_slow);
    if (begun.converged || begun.iterations >= setting.max_iterations || !is_slow()) return begun;
    iterations = begun.iterations;
    ascent_.emplace(solution(), targets_, shape_);
  }
  if (ascent_) {
    if (const auto summary = ascend(setting, iterations)) return *summary;
    ascent_.reset();
    has_dual_failed_ = true;
  }
  return newton_.resume(setting, iterations);
}

bool SparseMinimizer::is_newton_slow(double products_before) const {
  const Matrix& point = solution().point();
  return solution().hessian_products() > products_before + kNewtonProducts &&
         solution().curved_rows() < point.rows() * point.columns();
}

// Empty if it gives up. Newton's method gets its point, unless that is far from the minimum.
std::optional<Summary> SparseMinimizer::ascend(const Setting& setting, double& iterations) {
  if (!(ascent_->condition(setting.lambda) < kHopelessCondition)) return std::nullopt;
  ascent_->set_lambda(setting.lambda);
  double gap_to_beat = INFINITY, last_halving = iterations;
  while (true) {
    const auto [loss, gap] = ascent_->run_round(kSweepsPerRound);
    if (!std::isfinite(loss + gap)) return std::nullopt;
    solution().context().report(++iterations, loss);
    const bool converged = gap <= setting.epsilon * loss;
    if (converged || iterations >= setting.max_iterations) {
      newton_.move_to(ascent_->coefficients(), setting.lambda);
      return Summary{solution().value(), iterations, converged};
    }
    if (gap < gap_to_beat) {
      gap_to_beat = gap / 2;
      last_halving = iterations;
    } else if (iterations - last_halving >= kMostRoundsToHalve) {
      if (gap < kNearGap * loss) newton_.move_to(ascent_->coefficients(), setting.lambda);
      return std::nullopt;
    }
  }
}

}  // namespace gensvm_pcp::gensvm
