#include "pcp/data/entry_kernels.h"

// A register of floats, but no more than a layout's padding.
constexpr size_t kSingleLanes = std::min(2 * kLanes, kPadding);
using Singles = float __attribute__((vector_size(kSingleLanes * sizeof(float))));

GENSVM_PCP_INLINE Singles load_singles(const float* from) {
  Singles v;
  __builtin_memcpy(&v, from, sizeof v);
  return v;
}

GENSVM_PCP_INLINE void store_singles(float* to, Singles v) { __builtin_memcpy(to, &v, sizeof v); }

GENSVM_PCP_INLINE void add_singles(Singles v, double* to) {
  float parts[kSingleLanes];
  store_singles(parts, v);
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < kSingleLanes; i += kLanes) store(to + i, load(to + i) + load(parts + i));
}

template <size_t Count>
Extrapolation::Products take_products(const Residuals& given, size_t count, size_t begin,
                                      size_t end) {
  if constexpr (Count > 0) {
    if (count < Count) return take_products<Count - 1>(given, count, begin, end);
  }
  // Sums in single precision are kept short.
  constexpr size_t kStretch = 64 * kSingleLanes, kSums = 1 + 2 * Count;
  const Residuals residuals = given;
  double lanes[kSums][kSingleLanes] = {};
  for (size_t from = begin; from < end; from += kStretch) {
    const size_t to = std::min(end, from + kStretch);
    Singles sums[kSums] = {};
    for (size_t at = from; at < to; at += kSingleLanes) {
      const Singles f = load_singles(residuals[0] + at);
      Singles later = f, newest{};
      sums[0] += f * f;
      GENSVM_PCP_UNROLL
      for (size_t age = 1; age <= Count; ++age) {
        const Singles earlier = load_singles(residuals[age] + at), change = later - earlier;
        if (age == 1) newest = change;
        sums[age] += f * change;
        sums[Count + age] += newest * change;
        later = earlier;
      }
    }
    GENSVM_PCP_UNROLL
    for (size_t i = 0; i < kSums; ++i) add_singles(sums[i], lanes[i]);
  }
  Extrapolation::Products products{};
  GENSVM_PCP_UNROLL
  for (size_t i = 0; i < kSums; ++i) {
    Vec sum = load(lanes[i]);
    if constexpr (kSingleLanes > kLanes) sum += load(lanes[i] + kLanes);
    products[i <= Count ? i : i - Count + kMostDepth] = sum_lanes(sum);
  }
  return products;
}

template <size_t Count>
void make_move(const Extrapolation::Move& given, size_t begin, size_t end, double* z) {
  if constexpr (Count > 1) {
    if (given.count < Count) return make_move<Count - 1>(given, begin, end, z);
  }
  const Extrapolation::Move move = given;
  for (size_t at = begin; at < end; at += kLanes) {
    Vec sum = load(z + at);
    GENSVM_PCP_UNROLL
    for (size_t age = 0; age < Count; ++age)
      sum += move.weights[age] * load(move.residuals[age] + at);
    store(z + at, sum);
  }
}

// Sets v to kept · v + the move. Returns the product of the move with the old v, and their squares.
template <size_t Count>
std::array<double, 3> update_velocity(const Extrapolation::Move& given, double kept, size_t begin,
                                      size_t end, float* velocity) {
  const Extrapolation::Move move = given;
  Vec sums[3] = {};
  for (size_t at = begin; at < end; at += kLanes) {
    Vec step{};
    GENSVM_PCP_UNROLL
    for (size_t i = 0; i < Count; ++i) step += move.weights[i] * load(move.residuals[i] + at);
    const Vec old = load(velocity + at);
    sums[0] += step * old;
    sums[1] += step * step;
    sums[2] += old * old;
    store(velocity + at, kept * old + step);
  }
  return totals(sums);
}
