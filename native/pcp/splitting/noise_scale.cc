#include "pcp/splitting/noise_scale.h"

#include <algorithm>
#include <cmath>

namespace gensvm_pcp::pcp {
namespace {

// Within this share of θ, few entries change sides, and the closed form below holds.
constexpr double kCloseEnough = 0.01;
// The share of the disagreement that an error in θ may add to it.
constexpr double kAllowedError = 0.3;
constexpr double kRounding = 1e-14;
constexpr int kMostPasses = 100;

// Solves free / (step + θ)² + held / θ² = room.
double solve_model(double free, double held, double room, double step) {
  double theta = std::max(std::sqrt(free / room) - step, std::sqrt(held / room));
  // The left side is convex and falls, so from this lower bound Newton's method never overshoots.
  for (int i = 0; held > 0 && i < kMostPasses; ++i) {
    const double free_part = free / std::pow(step + theta, 2), held_part = held / (theta * theta);
    const double change =
        (free_part + held_part - room) / (2 * (free_part / (step + theta) + held_part / theta));
    theta += change;
    if (!(change > 1e-12 * theta)) break;
  }
  return theta;
}

double error_of(double theta, double next, const Census& census, double step) {
  if (next == theta) return 0;
  const double free_change = step / (step + theta) - step / (step + next);
  const double held_change = census.held > 0 ? step / theta - step / next : 0;
  const double squares =
      census.free * free_change * free_change + census.held * held_change * held_change;
  return std::copysign(std::sqrt(squares), next - theta);
}

}  // namespace

NoiseScale find_noise_scale(double lambda, double mu, double step, double guess,
                            FunctionRef<Census(double theta)> take_census) {
  double theta = guess, low = 0, high = HUGE_VAL;
  for (int pass = 1;; ++pass) {
    const Census census = take_census(theta);
    // While the same entries are clipped, ‖Y‖ has a closed form.
    const double room = mu * mu - (census.clipped > 0 ? census.clipped * lambda * lambda : 0);
    double next = room > 0 ? solve_model(census.free, census.held, room, step) : HUGE_VAL;
    // Held entries answer to θ itself, the others only to step + θ.
    const double reach = census.held > 0 ? theta : step + theta, distance = std::abs(next - theta);
    if (distance <= kCloseEnough * reach) {
      const double error = error_of(theta, next, census, step);
      if (std::abs(error) <= kAllowedError * census.disagreement) return {theta, next, error};
      if (distance <= kRounding * reach) return {theta, theta, 0};
    }
    (next > theta ? low : high) = theta;
    if (high - low <= kRounding * (step + low) || pass == kMostPasses) return {theta, theta, 0};
    const bool is_inside = next < high && (next > low || (next == 0 && low == 0));
    theta = is_inside ? next : high < HUGE_VAL ? (low + high) / 2 : 2 * theta + step;
  }
}

}  // namespace gensvm_pcp::pcp
