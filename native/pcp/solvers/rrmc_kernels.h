#include "pcp/data/entry_kernels.h"

// L + S, where S takes up the whole difference from D if that reaches the threshold.
GENSVM_PCP_INLINE Vec with_outliers(Vec low_rank, Vec value, double threshold) {
  return vabs(value - low_rank) >= threshold ? value : low_rank;
}

// The next M, given L.
template <bool HasLimits>
GENSVM_PCP_INLINE Vec descended(const Descent& descent, size_t at, Vec l) {
  const Known<HasLimits> known(descent.known, at);
  if constexpr (HasLimits) {
    return l - descent.step * known.residual(with_outliers(l, known.value, descent.threshold));
  }
  const Vec misfit = l - known.value;
  return l - descent.step * (vabs(misfit) < descent.threshold ? misfit : Vec{});
}

// Replaces a panel of M by the next. Returns the square of the change.
template <bool HasLimits>
double descend(const Descent& given, const double* low_rank, size_t offset, size_t count) {
  const Descent descent = given;
  Vec changes[2] = {};
  for (size_t at = offset; at < offset + count; at += kLanes) {
    const Vec next = descended<HasLimits>(descent, at, load(low_rank + (at - offset)));
    const Vec change = next - load(descent.target + at);
    store(descent.target + at, next);
    // Two sums in turn, so that neither waits for the other.
    const Vec sum = changes[0] + change * change;
    changes[0] = changes[1];
    changes[1] = sum;
  }
  return sum_lanes(changes[0] + changes[1]);
}

// Covers `Lines` lines from column `left` on, with tiles of L that never leave the registers.
template <bool HasLimits, size_t Lines, size_t Vectors = 5>
GENSVM_PCP_INLINE void descend_lines(const Descent& descent, ConstMatrixView weights, size_t top,
                                     ConstMatrixView coordinates, size_t left, size_t offset) {
  for (; left + Vectors * kLanes <= coordinates.columns; left += Vectors * kLanes) {
    Vec l[Lines * Vectors] = {};
    size_t k = 0;
    do {
      GENSVM_PCP_UNROLL
      for (size_t i = 0; i < Lines * Vectors; ++i) {
        l[i] += weights(top + i % Lines, k) * load(&coordinates(k, left + i / Lines * kLanes));
      }
    } while (++k < coordinates.rows);
    GENSVM_PCP_UNROLL
    for (size_t i = 0; i < Lines * Vectors; ++i) {
      const size_t at =
          offset + (top + i % Lines) * coordinates.columns + left + i / Lines * kLanes;
      if (i / Lines * kLanes % kPadding == 0)
        fetch_ahead(descent.target + at, weights.rows * coordinates.columns);
      store(descent.target + at, descended<HasLimits>(descent, at, l[i]));
    }
  }
  if constexpr (Vectors > 1) {
    descend_lines<HasLimits, Lines, Vectors / 2>(descent, weights, top, coordinates, left, offset);
  }
}

// As `descend`, but without measuring, and given L as weights · coordinates, of rank 1 or more.
template <bool HasLimits>
void descend_from_factors(const Descent& given, ConstMatrixView weights,
                          ConstMatrixView coordinates, size_t offset) {
  const Descent descent = given;
  size_t top = 0;
  for (; top + 2 <= weights.rows; top += 2) {
    descend_lines<HasLimits, 2>(descent, weights, top, coordinates, 0, offset);
  }
  if (top < weights.rows)
    descend_lines<HasLimits, 1>(descent, weights, top, coordinates, 0, offset);
}

// Writes S, and returns how many of its entries are not zero.
double find_outliers(const Descent& descent, const double* low_rank, size_t offset, size_t count,
                     double* sparse) {
  Vec outliers{};
  for (size_t i = 0; i < count; i += kLanes) {
    const Vec l = load(low_rank + i);
    const Vec s = with_outliers(l, load(descent.known.value + offset + i), descent.threshold) - l;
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
    const Vec l = load(panel + i), misfit = Known<true>(known, at).residual(l + load(sparse + at));
    store(low_rank + at, l);
    squares[0] += misfit * misfit;
  }
  return totals(squares);
}
