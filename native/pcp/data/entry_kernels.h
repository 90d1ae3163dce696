// What the entry-wise kernels of all solvers share.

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

// How far x lies outside its bounds. Given a NaN, vmin and vmax return their second argument, so a
// missing entry has no residual.
GENSVM_PCP_INLINE Vec residual(Vec x, Vec low, Vec high) { return x - vmin(high, vmax(low, x)); }

template <size_t Count>
GENSVM_PCP_INLINE std::array<double, Count> totals(const Vec (&sums)[Count]) {
  std::array<double, Count> result;
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < Count; ++i) result[i] = sum_lanes(sums[i]);
  return result;
}
