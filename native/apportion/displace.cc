#include "apportion/displace.h"

#include <cmath>
#include <utility>

namespace gensvm_pcp::apportion {
namespace {

// Of the rise: how near a trial must come, and what a refit may leave to gain in its last steps.
constexpr double kNearEnough = 0.06, kSlack = 0.005;
// A refit that stops short overstates the rise, so one that may decide the bound goes on to this.
constexpr double kFinalSlack = 0.0015, kClearlyOutside = 1.5;
constexpr int kMostTrials = 14;
// A refit that starts further from the last one than this many times its distance finds its way
// slowly.
constexpr double kMostGrowth = 4;

struct Trial {
  double distance, rise;
  Factors factors;
};

// How far the element could go if nothing else moved, which is never too far.
double rigid_distance(const Data& data, const Factors& base, Element element, double rise) {
  double curvature = 0;
  for (size_t at = 0; at < (element.is_profile ? data.samples() : data.species()); ++at) {
    const double slope = element.is_profile
                             ? base.g(element.source, at) * data.precision(element.index, at)
                             : base.f(element.source, at) * data.precision(at, element.index);
    curvature += slope * slope;
  }
  return curvature > 0 ? std::sqrt(rise / curvature) : 1;
}

// The factors on the line through two trials, at `distance`.
Factors along(const Trial& from, const Trial& to, double distance) {
  const double share = (distance - from.distance) / (to.distance - from.distance);
  Factors mixed = from.factors;
  const auto mix = [share](Matrix& own, const Matrix& other, double least) {
    for (size_t at = 0; at < own.size(); ++at)
      own.data()[at] =
          std::max(least, own.data()[at] + share * (other.data()[at] - own.data()[at]));
  };
  mix(mixed.g, to.factors.g, kLeastContribution);
  mix(mixed.f, to.factors.f, 0);
  return mixed;
}

// Where the rise meets `goal`, if it goes with a power of the distance, as it does between two
// trials.
double aim(const Trial& near, const Trial& far, double goal) {
  if (!(far.rise > 0)) return kMostGrowth * far.distance;
  const bool has_slope = near.distance > 0 && near.rise > 0 && far.rise > near.rise;
  const double power =
      has_slope
          ? std::clamp(std::log(far.rise / near.rise) / std::log(far.distance / near.distance), 1.0,
                       8.0)
          : 2;
  return far.distance * std::min(kMostGrowth, std::pow(goal / far.rise, 1 / power));
}

}  // namespace

Displacement displace(const Data& data, const Factors& base, Constraints constraints,
                      Element element, double direction, double rise, Context& context) {
  const double origin = (element.is_profile ? base.f : base.g)(element.source, element.index);
  const double least = element.is_profile ? 0 : kLeastContribution;
  // A contribution cannot exceed the sum of them all.
  const double room = direction < 0        ? origin - least
                      : element.is_profile ? INFINITY
                                           : static_cast<double>(data.samples()) - origin;
  if (!(room > 0)) return {origin, base};
  const double base_loss = fit(data, base, false, constraints, {0, 0, 0}, context).loss;
  constraints.pins.push_back({element, origin});

  Trial earlier{0, 0, base}, inside = earlier, outside{INFINITY, INFINITY, {}};
  double distance = std::min(room, 2 * rigid_distance(data, base, element, rise));
  for (int count = 0; count < kMostTrials; ++count) {
    const bool is_bracketed = outside.distance < INFINITY;
    Factors start = is_bracketed          ? along(inside, outside, distance)
                    : inside.distance > 0 ? along(earlier, inside, distance)
                                          : base;
    constraints.pins.back().value = origin + direction * distance;
    Fit refit = fit(data, std::move(start), false, constraints, {0, kSlack * rise, 2000}, context);
    const double share = (refit.loss - base_loss) / rise;
    if (share > 1 - kNearEnough && share < kClearlyOutside)
      refit = fit(data, std::move(refit.factors), false, constraints, {0, kFinalSlack * rise, 2000},
                  context);
    Trial trial{distance, refit.loss - base_loss, std::move(refit.factors)};
    const bool is_near = std::abs(trial.rise - rise) <= kNearEnough * rise;
    if (trial.rise <= rise && distance == room)
      return {origin + direction * room, std::move(trial.factors)};
    if (is_near) {
      const double last = std::min(room, aim(inside, trial, rise));
      return {origin + direction * last, std::move(trial.factors)};
    }
    if (trial.rise < rise) {
      earlier = std::exchange(inside, std::move(trial));
    } else {
      outside = std::move(trial);
    }
    if (outside.distance == INFINITY) {
      distance = std::min(room, aim(earlier, inside, rise));
    } else {
      const double margin = 0.1 * (outside.distance - inside.distance);
      distance = std::clamp(aim(inside, outside, rise), inside.distance + margin,
                            outside.distance - margin);
    }
  }
  return {origin + direction * inside.distance, std::move(inside.factors)};
}

}  // namespace gensvm_pcp::apportion
