#include "pcp/data/entry_kernels.h"

// The number of observed entries, and the sums of their sizes and of their squares.
std::array<double, 3> add_up_sizes(Bounds known, size_t begin, size_t end) {
  Vec sums[3] = {};
  for (size_t at = begin; at < end; at += kLanes) {
    const Known<true> entry(known, at);
    const Vec size = vabs(entry.nearest_value());
    sums[0] += entry.is_observed() ? splat(1) : Vec{};
    sums[1] += size;
    sums[2] += size * size;
  }
  return totals(sums);
}
