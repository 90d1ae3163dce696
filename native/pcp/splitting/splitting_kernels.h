#include "pcp/data/entry_kernels.h"

// The proximal step of g on one vector of entries.
template <bool NonNegative, bool HasLimits>
struct Proximal {
  GENSVM_PCP_INLINE Proximal(const Pass& pass, size_t at, Vec low_rank)
      : known(pass.known, at),
        reflection(low_rank - load(pass.state + at)),
        w(low_rank + reflection),
        misfit(known.residual(w)),
        noise(clip(misfit, pass.lambda * (pass.step + pass.theta))),
        pull(pass.step_share * noise),
        held(NonNegative ? w < pull : Bits{}) {
    if constexpr (NonNegative) {
      misfit = held ? known.residual(Vec{}) : misfit;
      noise = held ? clip(misfit, pass.lambda * pass.theta) : noise;
      pull = vmin(pull, w);
    }
  }

  GENSVM_PCP_INLINE Vec sparse() const { return noise - misfit; }

  // R(L + S)
  GENSVM_PCP_INLINE Vec residual_at(Vec low_rank) const {
    if constexpr (NonNegative) return known.residual(vmax(low_rank, Vec{}) + sparse());
    if constexpr (HasLimits) return known.residual(low_rank + sparse());
    return known.is_observed() ? noise - reflection : Vec{};
  }

  Known<HasLimits> known;
  // W − L, and W.
  Vec reflection, w;
  // R(W), and the part of it that S leaves. Where X is held at 0 they are those of R(0).
  Vec misfit, noise;
  // W − X
  Vec pull;
  Bits held;
};

// Each of the kernels below takes a panel of L, which lies at positions `begin` to `end`.

// Writes X − L. Without a sign to keep, it leaves out the sums that follow from kNoiseSquares.
template <bool NonNegative, bool HasLimits>
PassSums compare(const Pass& given, const double* panel, size_t begin, size_t end,
                 float* difference) {
  const Pass pass = given;
  Vec sums[kPassSums] = {};
  Bits clipped_count{};
  for (size_t at = begin; at < end; at += kLanes) {
    // The product that next reads Z would otherwise wait for memory.
    fetch_ahead(pass.state + at, end - begin);
    const Vec l = load(panel + (at - begin));
    const Proximal<NonNegative, HasLimits> point(pass, at, l);
    const Bits clipped = point.noise != point.misfit;
    const Vec at_l = point.residual_at(l);
    store(difference + at, point.reflection - point.pull);
    clipped_count -= clipped;
    sums[kSparseSum] += vabs(point.sparse());
    sums[kSquaresAtL] += at_l * at_l;
    if constexpr (NonNegative) {
      const Vec unclipped = clipped ? Vec{} : point.noise;
      const Vec at_x = point.known.residual(point.w - point.pull + point.sparse());
      sums[kFreeSquares] += unclipped * (point.held ? Vec{} : unclipped);
      sums[kHeldSquares] += unclipped * (point.held ? unclipped : Vec{});
      sums[kPullSquares] += point.pull * point.pull;
      sums[kSquaresAtX] += at_x * at_x;
    } else {
      sums[kNoiseSquares] += point.noise * point.noise;
    }
  }
  sums[kClipped] = (Vec)((Bits)splat(kRoundingShift) + clipped_count) - kRoundingShift;
  return totals(sums);
}

// Makes the plain move, with the dual part of Z stretched for another step.
template <bool NonNegative>
void stretch(const Pass& given, const double* panel, size_t begin, size_t end, double ratio) {
  const Pass pass = given;
  for (size_t at = begin; at < end; at += kLanes) {
    const Vec l = load(panel + (at - begin));
    store(pass.state + at, l - ratio * Proximal<NonNegative, true>(pass, at, l).pull);
  }
}

template <bool NonNegative>
void write_answer(const Pass& given, const double* panel, size_t begin, size_t end,
                  double* low_rank, double* sparse) {
  const Pass pass = given;
  for (size_t at = begin; at < end; at += kLanes) {
    const Vec l = load(panel + (at - begin));
    store(sparse + at, Proximal<NonNegative, true>(pass, at, l).sparse());
    store(low_rank + at, NonNegative ? vmax(l, Vec{}) : l);
  }
}
