#include "pcp/data/entry_kernels.h"

struct Reading {
  GENSVM_PCP_INLINE Reading(const Bounds& known, size_t at, double limit) {
    const Known<true> entry(known, at);
    is_observed = entry.is_observed();
    value = clip(entry.nearest_value(), limit);
  }

  Bits is_observed;
  Vec value;
};

// The sum and the number of the observed entries.
std::array<double, 2> add_up_line(Bounds known, size_t offset, size_t width, double limit) {
  Vec sums[2] = {};
  for (size_t at = offset; at < offset + width; at += kLanes) {
    const Reading reading(known, at, limit);
    sums[0] += reading.value;
    sums[1] += reading.is_observed ? splat(1) : Vec{};
  }
  return totals(sums);
}

// At each index of the long side, the multiple of the profile that fits best fills the gaps.
void fill_panel(Bounds known, size_t offset, size_t width, const double* profile, size_t side,
                double limit, double* guess) {
  for (size_t first = offset; first < offset + width; first += kLanes) {
    Vec overlap{}, weight{};
    for (size_t i = 0; i < side; ++i) {
      const Reading reading(known, first + i * width, limit);
      overlap += profile[i] * reading.value;
      weight += reading.is_observed ? splat(profile[i] * profile[i]) : Vec{};
    }
    const Vec multiple = overlap / vmax(weight, splat(1e-100));
    for (size_t i = 0; i < side; ++i) {
      const Reading reading(known, first + i * width, limit);
      store(guess + first + i * width,
            reading.is_observed ? reading.value : clip(multiple * profile[i], limit));
    }
  }
}
