#include "pcp/solvers/root_pcp_noncvx.h"

#include <cmath>

namespace gensvm_pcp::pcp {
namespace {

// Too long a step to converge with, which lets the iteration leave shallow minima.
constexpr double kFirstStep = 1;
// The step shrinks when the iteration cycles, and grows when it creeps.
constexpr double kCooling = 0.6, kHeating = 2;
constexpr double kRelaxation = 1.4;
// Far from a solution the iteration is too erratic to extrapolate.
constexpr double kNearSolution = 0.03;
// Enough to tell which of the two starts leads lower.
constexpr double kTrialTolerance = 3e-4;
constexpr double kSpareBits = 12;

// Watches the loss over windows of iterations.
class Trend {
 public:
  enum class Verdict { carry_on, creeping, cycling, level };

  explicit Trend(double tolerance) : negligible_(0.3 * tolerance) {}

  Verdict observe(const Splitting::Measures& measures) {
    window_.lowest = std::min(window_.lowest, measures.loss);
    window_.highest = std::max(window_.highest, measures.loss);
    window_.closest = std::min(window_.closest, measures.disagreement);
    if (++window_.length < kWindow) return Verdict::carry_on;

    const bool is_level = window_.highest - window_.lowest <= negligible_ * window_.lowest;
    const bool has_gained =
        window_.lowest < lowest_ * (1 - negligible_ / 2) || window_.closest < 0.8 * closest_;
    const bool is_steady = window_.highest <= lowest_ && window_.closest > 0.5 * closest_;
    steady_windows_ = is_steady ? steady_windows_ + 1 : 0;
    lowest_ = std::min(lowest_, window_.lowest);
    closest_ = std::min(closest_, window_.closest);
    window_ = {};
    level_windows_ = is_level ? level_windows_ + 1 : 0;
    if (level_windows_ >= 2) return Verdict::level;
    if (steady_windows_ >= kPatience) {
      steady_windows_ = 0;
      return Verdict::creeping;
    }
    return is_level || has_gained ? Verdict::carry_on : Verdict::cycling;
  }

 private:
  static constexpr size_t kWindow = 15, kPatience = 3;

  struct Window {
    size_t length = 0;
    double lowest = HUGE_VAL, highest = 0, closest = HUGE_VAL;
  };

  const double negligible_;
  Window window_;
  double lowest_ = HUGE_VAL, closest_ = HUGE_VAL;
  size_t level_windows_ = 0, steady_windows_ = 0;
};

// The singular values of Z that L leaves out grow with the step, and must stay under those it
// keeps.
bool can_heat(const Spectrum& spectrum) {
  return kHeating * spectrum.value(spectrum.rank()) < 0.8 * spectrum.value(spectrum.rank() - 1);
}

struct Descent {
  size_t iterations;
  bool converged;
};

// With missing entries the least loss may be approached only as L grows without end. So a loss that
// has stopped falling counts as convergence too.
Descent descend(Splitting& splitting, size_t rank, const Stopping& stopping,
                size_t iterations_before, Progress& progress) {
  Trend trend(stopping.tolerance);
  double last_loss = HUGE_VAL;
  for (size_t iteration = iterations_before + 1;; ++iteration) {
    const Splitting::Measures& measures = splitting.evaluate_truncated(rank);
    progress.note(iteration, measures.loss * splitting.unit());
    const bool has_misled = splitting.has_extrapolated() && measures.loss > last_loss;
    const Trend::Verdict verdict = has_misled ? Trend::Verdict::carry_on : trend.observe(measures);
    const bool converged =
        splitting.is_stationary(stopping.tolerance) ||
        (verdict == Trend::Verdict::level && splitting.sides_agree(stopping.tolerance * 5));
    if (converged || iteration >= stopping.max_iterations) return {iteration, converged};
    last_loss = measures.loss;
    if (has_misled) {
      splitting.retreat();
    } else if (verdict == Trend::Verdict::creeping && can_heat(splitting.spectrum())) {
      splitting.advance_with_step_times(kHeating);
    } else if (verdict == Trend::Verdict::cycling || verdict == Trend::Verdict::level) {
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

Fit root_pcp_noncvx(const Observations& data, const Loss& loss, size_t rank,
                    const Stopping& stopping, Progress& progress, Context& context) {
  // The path magnifies the last digits of the data, which a change of units alters. So it is found
  // without the digits that lie far below the tolerance, and only S is fitted to them.
  const double bits = kSpareBits - std::log2(std::clamp(stopping.tolerance, 1e-16, 1e-5));
  Splitting splitting(data.coarsened(static_cast<int>(bits), context), Splitting::Momentum::on,
                      context);
  double extreme_loss = 0;
  for (const Spike& entry : data.extremes()) extreme_loss += loss.lambda * std::abs(entry.value);
  progress.add_to_each(extreme_loss);
  splitting.set_loss(loss);
  splitting.start(kFirstStep, Splitting::Start::clipped);
  size_t iterations = 0;
  // Each trial may take a quarter of the iterations.
  const size_t trial = stopping.max_iterations / 4;
  if (trial > 0) {
    const double rough = std::max(stopping.tolerance, kTrialTolerance);
    iterations = descend(splitting, rank, {rough, trial}, 0, progress).iterations;
    const double first_loss = splitting.measures().loss;
    const Splitting::Position first = splitting.leave();
    splitting.start(kFirstStep, Splitting::Start::whole);
    iterations =
        descend(splitting, rank, {rough, iterations + trial}, iterations, progress).iterations;
    if (first_loss <= splitting.measures().loss * (1 + rough)) splitting.resume(first);
  }
  const Descent last = descend(splitting, rank, stopping, iterations, progress);
  splitting.carry_over_to(data);
  splitting.evaluate_truncated(rank);
  progress.add_to_each(0);
  Fit fit = splitting.finish(0, last.iterations, last.converged);
  for (const Spike& entry : data.extremes()) {
    const size_t at = data.position(entry);
    fit.sparse[at] = data.stand_in(entry) - fit.low_rank[at];
    fit.objective += loss.lambda * std::abs(entry.value - fit.low_rank[at] * data.unit());
  }
  return fit;
}

}  // namespace gensvm_pcp::pcp
