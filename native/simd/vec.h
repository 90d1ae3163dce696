// One register of doubles. Included once per instruction set by for_each_target.h.
// Arithmetic, comparisons, `mask ? a : b` and `v[lane]` come from the compiler's vector extension.

constexpr size_t kLanes = GENSVM_PCP_LANES;
using Vec = double __attribute__((vector_size(kLanes * sizeof(double))));
using Bits = int64_t __attribute__((vector_size(kLanes * sizeof(double))));

// The running sums of a tile that stay in registers beside its operands. WebAssembly has no fused
// multiply-add, and V8 loads all of a step's operands first.
#ifdef __wasm__
[[maybe_unused]] constexpr size_t kMostSums = 8;
#else
[[maybe_unused]] constexpr size_t kMostSums = kLanes == 8 ? 20 : 12;
#endif

GENSVM_PCP_INLINE Vec splat(double value) { return value - Vec{}; }

GENSVM_PCP_INLINE Vec load(const double* from) {
  Vec v;
  __builtin_memcpy(&v, from, sizeof v);
  return v;
}

GENSVM_PCP_INLINE void store(double* to, Vec v) { __builtin_memcpy(to, &v, sizeof v); }

#if GENSVM_PCP_LANES == 8
// The zero-masked forms, because GCC 12 warns about the undefined operand of the plain ones.
GENSVM_PCP_INLINE Vec vmin(Vec a, Vec b) { return _mm512_maskz_min_pd(0xff, a, b); }
GENSVM_PCP_INLINE Vec vmax(Vec a, Vec b) { return _mm512_maskz_max_pd(0xff, a, b); }
GENSVM_PCP_INLINE Vec vsqrt(Vec v) { return _mm512_maskz_sqrt_pd(0xff, v); }
#elif GENSVM_PCP_LANES == 4
GENSVM_PCP_INLINE Vec vmin(Vec a, Vec b) { return _mm256_min_pd(a, b); }
GENSVM_PCP_INLINE Vec vmax(Vec a, Vec b) { return _mm256_max_pd(a, b); }
GENSVM_PCP_INLINE Vec vsqrt(Vec v) { return _mm256_sqrt_pd(v); }
#else
GENSVM_PCP_INLINE Vec vmin(Vec a, Vec b) { return a < b ? a : b; }
GENSVM_PCP_INLINE Vec vmax(Vec a, Vec b) { return a > b ? a : b; }
GENSVM_PCP_INLINE Vec vsqrt(Vec v) { return Vec{__builtin_sqrt(v[0]), __builtin_sqrt(v[1])}; }
#endif

GENSVM_PCP_INLINE Vec vabs(Vec v) { return (Vec)((Bits)v & INT64_MAX); }

// Lane i of the result is the sum of the lanes of v[i].
GENSVM_PCP_INLINE Vec sum_each(const Vec* v) {
#if GENSVM_PCP_LANES == 8
  Vec pairs[4], quads[2];
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < 4; ++i) {
    pairs[i] = GENSVM_PCP_SHUFFLE(v[2 * i], v[2 * i + 1], 0, 8, 2, 10, 4, 12, 6, 14) +
               GENSVM_PCP_SHUFFLE(v[2 * i], v[2 * i + 1], 1, 9, 3, 11, 5, 13, 7, 15);
  }
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < 2; ++i) {
    quads[i] = GENSVM_PCP_SHUFFLE(pairs[2 * i], pairs[2 * i + 1], 0, 1, 4, 5, 8, 9, 12, 13) +
               GENSVM_PCP_SHUFFLE(pairs[2 * i], pairs[2 * i + 1], 2, 3, 6, 7, 10, 11, 14, 15);
  }
  return GENSVM_PCP_SHUFFLE(quads[0], quads[1], 0, 1, 4, 5, 8, 9, 12, 13) +
         GENSVM_PCP_SHUFFLE(quads[0], quads[1], 2, 3, 6, 7, 10, 11, 14, 15);
#elif GENSVM_PCP_LANES == 4
  const Vec low =
      GENSVM_PCP_SHUFFLE(v[0], v[1], 0, 4, 2, 6) + GENSVM_PCP_SHUFFLE(v[0], v[1], 1, 5, 3, 7);
  const Vec high =
      GENSVM_PCP_SHUFFLE(v[2], v[3], 0, 4, 2, 6) + GENSVM_PCP_SHUFFLE(v[2], v[3], 1, 5, 3, 7);
  return GENSVM_PCP_SHUFFLE(low, high, 0, 1, 4, 5) + GENSVM_PCP_SHUFFLE(low, high, 2, 3, 6, 7);
#else
  return Vec{v[0][0] + v[0][1], v[1][0] + v[1][1]};
#endif
}

GENSVM_PCP_INLINE double sum_lanes(Vec v) {
#if GENSVM_PCP_LANES == 8
  v += GENSVM_PCP_SHUFFLE(v, v, 4, 5, 6, 7, 0, 1, 2, 3);
  v += GENSVM_PCP_SHUFFLE(v, v, 2, 3, 0, 1, 6, 7, 4, 5);
#elif GENSVM_PCP_LANES == 4
  v += GENSVM_PCP_SHUFFLE(v, v, 2, 3, 0, 1);
#endif
  return v[0] + v[1];
}

GENSVM_PCP_INLINE Vec load_as_doubles(const int32_t* from) {
#if GENSVM_PCP_LANES == 8
  return _mm512_maskz_cvtepi32_pd(0xff, _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from)));
#elif GENSVM_PCP_LANES == 4
  return _mm256_cvtepi32_pd(_mm_loadu_si128(reinterpret_cast<const __m128i*>(from)));
#else
  return Vec{static_cast<double>(from[0]), static_cast<double>(from[1])};
#endif
}

// A bit for each lane that is not zero.
GENSVM_PCP_INLINE unsigned nonzero_lanes(Vec v) {
#if GENSVM_PCP_LANES == 8
  return _mm512_cmp_pd_mask(v, Vec{}, _CMP_NEQ_UQ);
#elif GENSVM_PCP_LANES == 4
  return static_cast<unsigned>(_mm256_movemask_pd(_mm256_cmp_pd(v, Vec{}, _CMP_NEQ_UQ)));
#else
  return (v[0] != 0 ? 1u : 0u) | (v[1] != 0 ? 2u : 0u);
#endif
}

GENSVM_PCP_INLINE size_t count_lanes(unsigned lanes) {
  return kLanes == 2 ? lanes - (lanes >> 1) : static_cast<size_t>(__builtin_popcount(lanes));
}

// Writes the positions of these lanes, counted from `first`. There must be room for all lanes.
GENSVM_PCP_INLINE void store_positions(int32_t* to, unsigned lanes, int32_t first) {
#if GENSVM_PCP_LANES == 8
  const __m256i all =
      _mm256_add_epi32(_mm256_set1_epi32(first), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
  const __m256i kept = _mm256_maskz_compress_epi32(static_cast<__mmask8>(lanes), all);
  __builtin_memcpy(to, &kept, sizeof kept);
#elif GENSVM_PCP_LANES == 4
  alignas(16) static constexpr int32_t kNumbers[16][4] = {
      {},  {0},    {1},    {0, 1},    {2},    {0, 2},    {1, 2},    {0, 1, 2},
      {3}, {0, 3}, {1, 3}, {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
  const __m128i numbers = _mm_load_si128(reinterpret_cast<const __m128i*>(kNumbers[lanes]));
  const __m128i kept = _mm_add_epi32(_mm_set1_epi32(first), numbers);
  __builtin_memcpy(to, &kept, sizeof kept);
#else
  to[0] = lanes & 1 ? first : first + 1;
  to[1] = first + 1;
#endif
}

// Adding this rounds a small double to an integer, which the low bits then hold.
constexpr double kRoundingShift = 0x1.8p52;
// ln 2 in two parts, the first of which an exponent multiplies exactly.
constexpr double kLn2High = 0x1.62e42fp-1, kLn2Low = 0x1.df473de6af279p-26;

// e^x within a few ulp. x is clamped to where the result is a normal number.
GENSVM_PCP_INLINE Vec vexp(Vec x) {
  x = vmin(vmax(x, splat(-708)), splat(709));
  const Vec shifted = x * 1.4426950408889634 + kRoundingShift;
  const Vec exponent = shifted - kRoundingShift;
  const Vec r = x - exponent * kLn2High - exponent * kLn2Low;
  const Vec r2 = r * r, r4 = r2 * r2;
  const Vec low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const Vec middle = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  const Vec high = (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600);
  const Vec series = 1.0 + (r + r2 * (low + r4 * (middle + r4 * high)));
  return series * (Vec)((((Bits)shifted + 1023) & 0x7ff) << 52);
}

// ln x within a few ulp, for positive normal x.
GENSVM_PCP_INLINE Vec vlog(Vec x) {
  constexpr int64_t kSqrtHalf = 0x3fe6a09e667f3bcd;
  const Bits exponent_bits = ((Bits)x - kSqrtHalf) >> 52;
  const Vec mantissa = (Vec)((Bits)x - exponent_bits * (int64_t{1} << 52));
  const Vec exponent = (Vec)((Bits)splat(kRoundingShift) + exponent_bits) - kRoundingShift;
  // ln m = 2 atanh(s).
  const Vec s = (mantissa - 1.0) / (mantissa + 1.0);
  const Vec s2 = s * s, s4 = s2 * s2, s8 = s4 * s4;
  const Vec low = (2.0 / 3 + s2 * (2.0 / 5)) + s4 * (2.0 / 7 + s2 * (2.0 / 9));
  const Vec high = (2.0 / 11 + s2 * (2.0 / 13)) + s4 * (2.0 / 15 + s2 * (2.0 / 17));
  const Vec tail = s * s2 * (low + s8 * (high + s8 * (2.0 / 19)));
  return exponent * kLn2High + (2.0 * s + (tail + exponent * kLn2Low));
}
