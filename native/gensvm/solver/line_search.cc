#include "gensvm/solver/line_search.h"

#include <cmath>

namespace gensvm_pcp::gensvm {
namespace {

constexpr int kMostTrials = 60;
// A step is good enough once the slope has shrunk to this share of the first.
constexpr double kFlatEnough = 0.2;
constexpr double kRounding = 1e-15;

struct Trial {
  double step;
  LinePoint at;
};

// The next step between a falling trial and a rising one.
double interpolate(const Trial& low, const Trial& high, const Trial& latest, int trials) {
  const double width = high.step - low.step;
  const auto is_inside = [&](double step) { return step > low.step && step < high.step; };
  // Interpolation can creep, so every third trial halves the interval, or its logarithm.
  if (trials % 3 != 0 || low.step == 0) {
    const double newton = latest.step - latest.at.slope / latest.at.curvature;
    if (is_inside(newton)) return newton;
    // The minimum of the parabola with the low end's slope and both values.
    const double rise = high.at.value - low.at.value - low.at.slope * width;
    const double parabola = low.step - 0.5 * low.at.slope * width * width / rise;
    if (is_inside(parabola)) return parabola;
  }
  return low.step > 0 ? std::sqrt(low.step) * std::sqrt(high.step) : high.step / 16;
}

double extrapolate(const Trial& low) {
  const double newton = low.step - low.at.slope / low.at.curvature;
  return newton > low.step ? std::min(newton, 8 * low.step) : 8 * low.step;
}

}  // namespace

double search_line(Objective& objective, double first_slope) {
  const double first_value = objective.value();
  Trial low{0, {first_value, first_slope, 0}}, high{INFINITY, {}};
  double step = 1;
  for (int trials = 1; trials <= kMostTrials && first_slope < 0; ++trials) {
    const Trial trial{step, objective.try_step(step)};
    const bool is_lower = trial.at.value <= first_value * (1 + kRounding);
    if (is_lower && std::abs(trial.at.slope) <= -kFlatEnough * first_slope) return step;
    (is_lower && trial.at.slope < 0 ? low : high) = trial;
    if (low.step > high.step * (1 - 1e-9)) break;
    step = std::isinf(high.step) ? extrapolate(low) : interpolate(low, high, trial, trials);
  }
  objective.try_step(low.step);
  return low.step;
}

}  // namespace gensvm_pcp::gensvm
