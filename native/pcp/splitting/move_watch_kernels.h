#include "pcp/data/entry_kernels.h"

std::array<double, 2> observe(ConstMatrixView low_rank, const double* state, bool compares,
                              double* last_low_rank, double* last_dual) {
  Vec sums[2] = {};
  for (size_t i = 0, at = 0; i < low_rank.rows; ++i) {
    for (size_t j = 0; j < low_rank.columns; j += kLanes, at += kLanes) {
      const Vec l = load(&low_rank(i, j)), dual = load(state + i * low_rank.stride + j) - l;
      if (compares) {
        const Vec primal_move = l - load(last_low_rank + at),
                  dual_move = dual - load(last_dual + at);
        sums[0] += primal_move * primal_move;
        sums[1] += dual_move * dual_move;
      }
      store(last_low_rank + at, l);
      store(last_dual + at, dual);
    }
  }
  return totals(sums);
}
