#include "pcp/root_pcp_noncvx.h"

#include <cmath>

namespace gensvm_pcp::pcp {
namespace {

// Too long a step to converge with, which lets the iteration leave shallow minima.
constexpr double kFirstStep = 1;
constexpr double kCooling = 0.6;
constexpr double kRelaxation = 1.4;
// Far from a solution the iteration is too erratic to extrapolate.
constexpr double kNearSolution = 0.03;

// Watches the loss over windows of iterations.
class Trend {
 public:
  enum class Verdict { carry_on, cycling, level };

  explicit Trend(double tolerance) : negligible_(0.3 * tolerance) {}

  Verdict observe(const Splitting::Measures& measures) {
    window_.lowest = std::min(window_.lowest, measures.loss);
    window_.highest = std::max(window_.highest, measures.loss);
    window_.closest = std::min(window_.closest, measures.disagreement);
    if (++window_.length < kWindow) return Verdict::carry_on;

    const bool is_level = window_.highest - window_.lowest <= negligible_ * window_.lowest;
    const bool has_gained =
        window_.lowest < lowest_ * (1 - negligible_ / 2) || window_.closest < 0.8 * closest_;
    lowest_ = std::min(lowest_, window_.lowest);
    closest_ = std::min(closest_, window_.closest);
    window_ = {};
    level_windows_ = is_level ? level_windows_ + 1 : 0;
    if (level_windows_ >= 2) return Verdict::level;
    return is_level || has_gained ? Verdict::carry_on : Verdict::cycling;
  }

 private:
  static constexpr size_t kWindow = 15;

  struct Window {
    size_t length = 0;
    double lowest = HUGE_VAL, highest = 0, closest = HUGE_VAL;
  };

  const double negligible_;
  Window window_;
  double lowest_ = HUGE_VAL, closest_ = HUGE_VAL;
  size_t level_windows_ = 0;
};

// With missing entries the least loss may be approached only as L grows without end. So a loss that
// has stopped falling counts as convergence too.
Fit descend(Splitting& splitting, size_t rank, const Stopping& stopping, size_t iterations_before,
            Context& context) {
  Trend trend(stopping.tolerance);
  double last_loss = HUGE_VAL;
  for (size_t iteration = iterations_before + 1;; ++iteration) {
    const Splitting::Measures& measures = splitting.evaluate_truncated(rank);
    context.report(static_cast<double>(iteration), measures.loss * splitting.unit());
    const bool has_misled = splitting.has_extrapolated() && measures.loss > last_loss;
    const Trend::Verdict verdict = has_misled ? Trend::Verdict::carry_on : trend.observe(measures);
    const bool converged =
        splitting.is_stationary(stopping.tolerance) ||
        (verdict == Trend::Verdict::level && splitting.sides_agree(stopping.tolerance * 5));
    if (converged || iteration >= stopping.max_iterations) {
      return splitting.finish(0, iteration, converged);
    }
    last_loss = measures.loss;
    if (has_misled) {
      splitting.retreat(kRelaxation);
    } else if (verdict != Trend::Verdict::carry_on) {
      splitting.advance_with_step_times(kCooling);
    } else {
      const bool is_far = measures.disagreement > kNearSolution * measures.pull &&
                          !splitting.sides_agree(kNearSolution * kNearSolution);
      if (is_far) splitting.forget_history();
      splitting.advance(kRelaxation);
    }
  }
}

}  // namespace

Fit root_pcp_noncvx(Splitting& splitting, const Loss& loss, size_t rank, const Stopping& stopping,
                    Context& context) {
  splitting.set_loss(loss);
  splitting.start(kFirstStep, Splitting::Start::clipped);
  const Fit first = descend(splitting, rank, stopping, 0, context);
  if (first.iterations >= stopping.max_iterations) return first;

  splitting.set_answer_aside();
  splitting.start(kFirstStep, Splitting::Start::whole);
  const Fit second = descend(splitting, rank, stopping, first.iterations, context);
  const bool is_better =
      second.converged && second.objective < first.objective * (1 - stopping.tolerance);
  Fit best = is_better ? second : first;
  best.iterations = second.iterations;
  return best;
}

}  // namespace gensvm_pcp::pcp
