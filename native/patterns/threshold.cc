#include "patterns/threshold.h"

#include <algorithm>
#include <cmath>

namespace gensvm_pcp::patterns {
namespace {

constexpr double kFalseDiscoveryRate = 0.02;
constexpr double kLeastThreshold = 3;
// The tail is fitted at this normal deviate and at twice it.
constexpr double kAnchor = 1.1;
// That of log-normal noise of 60%. A longer tail is taken to consist of events.
constexpr double kMostSkew = 0.6;
// The standard error of the fitted skew, times the root of the number of residuals.
constexpr double kSkewError = 2.8;

double upper_tail(double deviate) { return std::erfc(deviate / std::sqrt(2.0)) / 2; }

double deviate_with_tail(double probability) {
  double low = 0, high = 40;
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = (low + high) / 2;
    (upper_tail(middle) > probability ? low : high) = middle;
  }
  return low;
}

// size = centre + scale · (exp(skew · deviate) − 1) / skew
class Tail {
 public:
  Tail(const double* sorted, size_t count) {
    const auto quantile = [&](double deviate) {
      return sorted[static_cast<size_t>((1 - upper_tail(deviate)) * static_cast<double>(count))];
    };
    centre_ = quantile(0);
    const double near = quantile(kAnchor) - centre_, far = quantile(2 * kAnchor) - centre_;
    const double measured = near > 0 && far > 2 * near ? std::log(far / near - 1) / kAnchor : 0;
    // Skew that chance could explain would make a small table's threshold erratic.
    const double doubt = kSkewError * kSkewError / static_cast<double>(count);
    skew_ = std::clamp(std::sqrt(std::max(0.0, measured * measured - doubt)), 1e-6, kMostSkew);
    scale_ = std::max(far, 1e-9) * skew_ / std::expm1(2 * kAnchor * skew_);
  }

  double size_at(double deviate) const {
    return centre_ + scale_ * std::expm1(skew_ * deviate) / skew_;
  }

  double deviate_of(double size) const {
    return std::log1p(skew_ * std::max(0.0, size - centre_) / scale_) / skew_;
  }

 private:
  double centre_, scale_, skew_;
};

}  // namespace

double event_threshold(const std::vector<double>& sizes, double lowest, double highest) {
  const auto begin = std::lower_bound(sizes.begin(), sizes.end(), lowest);
  const auto end = std::upper_bound(begin, sizes.end(), highest);
  if (begin == end) return highest;
  const Tail tail(&*begin, static_cast<size_t>(end - begin));

  const double allowance = kFalseDiscoveryRate / static_cast<double>(sizes.size());
  double place = 0, events = 1;
  for (auto size = sizes.rbegin(); size != sizes.rend() && *size > kLeastThreshold; ++size) {
    if (upper_tail(tail.deviate_of(*size)) <= ++place * allowance) events = place;
  }
  return std::max(kLeastThreshold, tail.size_at(deviate_with_tail(events * allowance)));
}

}  // namespace gensvm_pcp::patterns
