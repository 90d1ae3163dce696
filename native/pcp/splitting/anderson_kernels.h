#include "pcp/data/entry_kernels.h"

Anderson::Products products_with_first(const Terms& terms, size_t begin, size_t end) {
  Vec sums[Anderson::kDepth] = {};
  for (size_t i = begin; i < end; i += kLanes) {
    const Vec first = load(terms.entries[0] + i);
    GENSVM_PCP_UNROLL
    for (size_t k = 0; k < Anderson::kDepth; ++k) sums[k] += first * load(terms.entries[k] + i);
  }
  return totals(sums);
}

template <size_t Count>
void move_by_sum(const Terms& given, size_t begin, size_t end, float* move, double* z) {
  if constexpr (Count > 1) {
    if (given.count < Count) return move_by_sum<Count - 1>(given, begin, end, move, z);
  }
  const Terms terms = given;
  for (size_t i = begin; i < end; i += kLanes) {
    Floats sum{};
    GENSVM_PCP_UNROLL
    for (size_t k = 0; k < Count; ++k) {
      Floats term;
      __builtin_memcpy(&term, terms.entries[k] + i, sizeof term);
      sum += terms.weights[k] * term;
    }
    __builtin_memcpy(move + i, &sum, sizeof sum);
    store(z + i, load(z + i) + load(move + i));
  }
}
