#pragma once

#include <algorithm>
#include <cmath>

namespace gensvm_pcp::gensvm {

// Sizes the cushion (see hinges.h) from how the last steps went. It is zero for as long
// as line searches take most of each step, and fades with the distance to the minimum.
class Caution {
 public:
  void record(double step_length, double predicted_decrease, double actual_decrease) {
    if (step_length < kShortStep) {
      level_ = std::max(1.0, level_ * kFactor);
    } else if (step_length > kFullStep) {
      level_ = level_ < kLeastLevel ? 0 : level_ / kFactor;
    }
    // After a short step, the prediction overstates the distance and the decrease understates it.
    distance_ = std::sqrt(predicted_decrease) * std::sqrt(std::max(actual_decrease, 0.0));
  }

  bool is_raised() const { return level_ > 0; }

  // In units of the loss. Zero near the end, which only the true Hessian can confirm.
  double cushion(double negligible) const {
    return distance_ > 0.1 * negligible ? level_ * distance_ : 0;
  }

 private:
  static constexpr double kShortStep = 0.3, kFullStep = 0.9, kFactor = 3, kLeastLevel = 0.05;
  double level_ = 0, distance_ = 0;
};

}  // namespace gensvm_pcp::gensvm
