#include "pcp/data/entry_kernels.h"

// L + S, where S takes up the whole difference from D if that reaches the threshold.
GENSVM_PCP_INLINE Vec with_outliers(Vec low_rank, Vec value, double threshold) {
  return vabs(value - low_rank) >= threshold ? value : low_rank;
}

// Replaces M by the next M, given L. Returns the square of the change.
template <bool HasLimits>
double descend(const double* low_rank, Bounds known, size_t offset, size_t count, double threshold,
               double step, double* target) {
  Vec changes[2] = {};
  for (size_t i = 0; i < count; i += kLanes) {
    const size_t at = offset + i;
    const Vec l = load(low_rank + i), value = load(known.value + at);
    Vec next;
    if constexpr (HasLimits) {
      const Vec sum = with_outliers(l, value, threshold);
      next = l - step * residual(sum, load(known.low + at), load(known.high + at));
    } else {
      next = vabs(l - value) < threshold ? l - step * (l - value) : l;
    }
    const Vec change = next - load(target + at);
    store(target + at, next);
    // Two sums in turn, so that neither waits for the other.
    const Vec sum = changes[0] + change * change;
    changes[0] = changes[1];
    changes[1] = sum;
  }
  return sum_lanes(changes[0] + changes[1]);
}

// Writes S, and returns how many of its entries are not zero.
double find_outliers(const double* low_rank, Bounds known, size_t offset, size_t count,
                     double threshold, double* sparse) {
  Vec outliers{};
  for (size_t i = 0; i < count; i += kLanes) {
    const Vec l = load(low_rank + i);
    const Vec s = with_outliers(l, load(known.value + offset + i), threshold) - l;
    store(sparse + offset + i, s);
    outliers += s != 0.0 ? splat(1) : Vec{};
  }
  return sum_lanes(outliers);
}

// Writes L, and returns the square of the residual.
std::array<double, 1> keep_low_rank(const double* panel, const double* sparse, Bounds known,
                                    size_t offset, size_t count, double* low_rank) {
  Vec squares[1] = {};
  for (size_t i = 0; i < count; i += kLanes) {
    const size_t at = offset + i;
    const Vec l = load(panel + i);
    const Vec misfit = residual(l + load(sparse + at), load(known.low + at), load(known.high + at));
    store(low_rank + at, l);
    squares[0] += misfit * misfit;
  }
  return totals(squares);
}
