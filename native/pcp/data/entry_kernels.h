// What the entry-wise kernels of all solvers share.

#include "simd/fetch_kernels.h"

using Floats = float __attribute__((vector_size(kLanes * sizeof(float))));

GENSVM_PCP_INLINE Vec load(const float* from) {
  Floats narrow;
  __builtin_memcpy(&narrow, from, sizeof narrow);
#if GENSVM_PCP_LANES == 8
  // GCC 12 would convert each half on its own.
  return _mm512_maskz_cvtps_pd(0xff, narrow);
#elif GENSVM_PCP_LANES == 4
  return _mm256_cvtps_pd(narrow);
#else
  return __builtin_convertvector(narrow, Vec);
#endif
}

GENSVM_PCP_INLINE void store(float* to, Vec v) {
  const Floats narrow = __builtin_convertvector(v, Floats);
  __builtin_memcpy(to, &narrow, sizeof narrow);
}

GENSVM_PCP_INLINE Vec clip(Vec v, double limit) {
  return vmin(vmax(v, splat(-limit)), splat(limit));
}

// What is known of a vector of entries. Without limits it reads and computes less.
template <bool HasLimits>
struct Known {
  GENSVM_PCP_INLINE Known(const Bounds& bounds, size_t at)
      : value(load(bounds.value + at)),
        high(HasLimits ? load(bounds.high + at) : value),
        low(HasLimits ? (value < high ? Vec{} : value) : value) {}

  GENSVM_PCP_INLINE Bits is_observed() const { return value == value; }

  // 0 where missing. A code for "below the limit" reads as 0 too.
  GENSVM_PCP_INLINE Vec nearest_value() const { return is_observed() ? vmax(value, low) : Vec{}; }

  // How far x lies outside the bounds, and 0 where missing: given a NaN, vmin and vmax return their
  // second argument.
  GENSVM_PCP_INLINE Vec residual(Vec x) const {
    if constexpr (HasLimits) return x - vmin(high, vmax(low, x));
    return is_observed() ? x - value : Vec{};
  }

  Vec value, high, low;
};

template <size_t Count>
GENSVM_PCP_INLINE std::array<double, Count> totals(const Vec (&sums)[Count]) {
  std::array<double, Count> result;
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < Count; ++i) result[i] = sum_lanes(sums[i]);
  return result;
}
