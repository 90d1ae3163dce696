#pragma once

#include <optional>

#include "pcp/screening/sizes.h"

namespace gensvm_pcp::pcp {

// A value that is repeated, and lies so far beyond all others that it may stand for "missing".
struct LikelyCode {
  double value;
  size_t count;
};

// The largest in size of the values that it is shown.
class Peak {
 public:
  // A smaller size changes nothing.
  double runner_up() const { return runner_up_; }
  double size() const { return std::abs(value_); }

  void add(double value, size_t count = 1) {
    if (std::abs(value) > size()) {
      runner_up_ = size();
      value_ = value;
      count_ = count;
    } else if (value == value_) {
      count_ += count;
    } else {
      runner_up_ = std::max(runner_up_, std::abs(value));
    }
  }

  void add(const Peak& other) {
    add(other.value_, other.count_);
    runner_up_ = std::max(runner_up_, other.runner_up_);
  }

  std::optional<LikelyCode> likely_code() const {
    // -999 and its kind are suspect at a shorter distance.
    const bool is_nines =
        size() >= 99 && size() + 1 == std::pow(10, std::round(std::log10(size())));
    const bool is_apart = runner_up_ > 0 && size() > (is_nines ? 2 : kSpikeRatio) * runner_up_;
    if (count_ < 2 || !is_apart) return {};
    return LikelyCode{value_, count_};
  }

 private:
  double value_ = 0, runner_up_ = 0;
  size_t count_ = 0;
};

}  // namespace gensvm_pcp::pcp
