#include "pcp/splitting/noise_scale.h"

#include <algorithm>
#include <cmath>

namespace gensvm_pcp::pcp {
namespace {

constexpr double kCloseEnough = 0.01;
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

}  // namespace

double find_noise_scale(double lambda, double mu, double step, double guess, Census census,
                        FunctionRef<Census(double theta)> take_census) {
  double theta = guess, low = 0, high = HUGE_VAL;
  for (int pass = 0; pass < kMostPasses; ++pass) {
    const auto [clipped, free, held] = census;
    // While the same entries are clipped, ‖Y‖ has a closed form.
    const double room = mu * mu - (clipped > 0 ? clipped * lambda * lambda : 0);
    double next = room > 0 ? solve_model(free, held, room, step) : HUGE_VAL;
    // Held entries answer to θ itself, the others only to step + θ.
    const double reach = held > 0 ? theta : step + theta;
    if (std::abs(next - theta) <= kCloseEnough * reach) return next;
    (next > theta ? low : high) = theta;
    if (high - low <= 1e-14 * (step + low)) break;
    const bool is_inside = next < high && (next > low || (next == 0 && low == 0));
    if (!is_inside) next = high < HUGE_VAL ? (low + high) / 2 : 2 * theta + step;
    theta = next;
    census = take_census(theta);
  }
  return theta;
}

}  // namespace gensvm_pcp::pcp
