#include "pcp/solvers/root_pcp.h"

#include <cmath>
#include <utility>

namespace gensvm_pcp::pcp {
namespace {

constexpr double kFirstStep = 0.15;
constexpr double kRelaxation = 1.5;
// An extrapolation that multiplies the disagreement by more than this is taken back.
constexpr double kWorstSetback = 2;

// The splitting is fastest when L and the dual part of Z move about equally far. This compares the
// two over windows that grow, so that the step changes ever more rarely and convergence holds.
class StepBalance {
 public:
  // What to multiply the step by: mostly 1.
  double advise(size_t iteration, const Splitting::Measures& measures) {
    const double moved = measures.primal_move + measures.dual_move;
    if (moved == 0) return 1;
    primal_ += measures.primal_move / moved;
    dual_ += measures.dual_move / moved;
    if (iteration < window_end_) return 1;
    const double factor = std::clamp(kPreference * std::sqrt(primal_ / dual_), 1 / kMost, kMost);
    primal_ = dual_ = 0;
    window_end_ = iteration + std::max(kShortestWindow, iteration / 3);
    return factor > kLeast || factor < 1 / kLeast ? factor : 1;
  }

 private:
  static constexpr size_t kShortestWindow = 4;
  static constexpr double kPreference = 1.1;
  // A change costs the acceleration its history, so small ones are not worth making.
  static constexpr double kLeast = 1.5, kMost = 20;

  size_t window_end_ = kShortestWindow;
  double primal_ = 0, dual_ = 0;
};

// Where the minimum is degenerate, the dual point creeps on long after L has stopped. So it may be
// ten times as far off once as many iterations again could not move L that far.
bool has_settled(const Splitting& splitting, double tolerance, size_t iteration) {
  return splitting.is_stationary(tolerance) ||
         (splitting.is_stationary(10 * tolerance) &&
          splitting.sides_agree(10 * tolerance / static_cast<double>(iteration + 10)));
}

bool has_converged(const Splitting& splitting, double tolerance, size_t iteration) {
  const Splitting::Measures& measures = splitting.measures();
  const double objective = splitting.spectrum().kept_sum() + measures.loss;
  return has_settled(splitting, tolerance, iteration) &&
         measures.loss - measures.loss_at_x <= tolerance * objective / 2;
}

Fit minimize(Splitting& splitting, const Loss& loss, const Stopping& stopping, bool warm,
             Progress& progress) {
  splitting.set_loss(loss);
  if (!warm) splitting.start(kFirstStep, Splitting::Start::clipped);
  StepBalance balance;
  double last_disagreement = HUGE_VAL;
  for (size_t iteration = 1;; ++iteration) {
    const Splitting::Measures& measures = splitting.evaluate_shrunk();
    const bool is_last = iteration >= stopping.max_iterations;
    bool converged = has_converged(splitting, stopping.tolerance, iteration);
    if ((converged || is_last) && splitting.spectrum().is_rough()) {
      splitting.evaluate_exactly();
      converged = has_converged(splitting, stopping.tolerance, iteration);
    }
    const double penalty = splitting.spectrum().kept_sum();
    progress.note(iteration, (penalty + measures.loss) * splitting.unit());
    if (converged || is_last) return splitting.finish(penalty, iteration, converged);
    if (splitting.has_extrapolated() && measures.disagreement > kWorstSetback * last_disagreement) {
      splitting.retreat();
      continue;
    }
    last_disagreement = measures.disagreement;
    const double factor = balance.advise(iteration, measures);
    if (factor == 1) {
      splitting.advance(kRelaxation);
    } else {
      splitting.advance_with_step_times(factor);
    }
  }
}

bool has_extremes_in_sparse(const Observations& data, const Fit& fit) {
  return std::all_of(data.extremes().begin(), data.extremes().end(), [&](const Spike& entry) {
    return fit.sparse[data.position(entry)] * std::copysign(1.0, entry.value) > 0;
  });
}

}  // namespace

// Moving an entry that S holds further out changes nothing but S. So if S takes the stand-ins, the
// answer for them is the answer for the data.
Fit RootPcp::fit(const Loss& loss, const Stopping& stopping, Progress& progress) {
  if (!splitting_)
    splitting_.emplace(data_.with_stand_ins(context_), Splitting::Momentum::off, context_);
  double excess = 0;
  for (const Spike& entry : data_.extremes()) {
    excess += loss.lambda * std::abs(entry.value - data_.stand_in(entry) * data_.unit());
  }
  progress.add_to_each(excess);
  Fit fit = minimize(*splitting_, loss, stopping, std::exchange(is_warm_, false), progress);
  progress.add_to_each(0);
  if (has_extremes_in_sparse(data_, fit)) {
    is_warm_ = fit.converged;
    fit.objective += excess;
    return fit;
  }
  fit = {};
  splitting_.reset();
  Splitting whole(data_.with_extremes(context_), Splitting::Momentum::off, context_);
  fit = minimize(whole, loss, stopping, false, progress);
  fit.has_whole_extremes = true;
  return fit;
}

}  // namespace gensvm_pcp::pcp
