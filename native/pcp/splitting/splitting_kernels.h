#include "pcp/data/entry_kernels.h"

// The proximal step of g on one vector of entries.
template <bool NonNegative>
struct Proximal {
  GENSVM_PCP_INLINE Proximal(const Pass& pass, size_t at, Vec low_rank)
      : low(load(pass.known.low + at)),
        high(load(pass.known.high + at)),
        w(2.0 * low_rank - load(pass.state + at)),
        misfit(residual(w, low, high)),
        noise(clip(misfit, pass.lambda * (pass.step + pass.theta))),
        x(w - pass.step_share * noise),
        held(NonNegative ? x < 0.0 : Bits{}) {
    if constexpr (NonNegative) {
      misfit = held ? residual(Vec{}, low, high) : misfit;
      noise = held ? clip(misfit, pass.lambda * pass.theta) : noise;
      x = vmax(x, Vec{});
    }
  }

  GENSVM_PCP_INLINE Vec sparse() const { return noise - misfit; }

  Vec low, high, w;
  // R(W), and the part of it that S leaves. Where X is held at 0 they are those of R(0).
  Vec misfit, noise;
  Vec x;
  Bits held;
};

template <bool NonNegative>
GENSVM_PCP_INLINE void add_to_census(const Proximal<NonNegative>& point, Vec* sums) {
  const Bits clipped = point.noise != point.misfit;
  const Vec square = clipped ? Vec{} : point.noise * point.noise;
  sums[0] += clipped ? splat(1) : Vec{};
  if constexpr (NonNegative) {
    sums[1] += point.held ? Vec{} : square;
    sums[2] += point.held ? square : Vec{};
  } else {
    sums[1] += square;
  }
}

template <bool NonNegative>
Census take_census(const Pass& given, size_t begin, size_t end) {
  const Pass pass = given;
  Vec sums[3] = {};
  for (size_t at = begin; at < end; at += kLanes) {
    add_to_census(Proximal<NonNegative>(pass, at, load(pass.low_rank + at)), sums);
  }
  return totals(sums);
}

// Stores a panel of the new L. Returns its census, then the squares of its move and of Z − L's.
template <bool NonNegative>
std::array<double, 5> accept_panel(const Pass& given, const double* panel, const float* move,
                                   size_t begin, size_t end) {
  const Pass pass = given;
  Vec sums[5] = {};
  for (size_t at = begin; at < end; at += kLanes) {
    const Vec l = load(panel + (at - begin));
    if (move != nullptr) {
      const Vec primal = l - load(pass.low_rank + at), dual = load(move + at) - primal;
      sums[3] += primal * primal;
      sums[4] += dual * dual;
    }
    store(pass.low_rank + at, l);
    add_to_census(Proximal<NonNegative>(pass, at, l), sums);
  }
  return totals(sums);
}

// Writes X − L. Returns ‖W − X‖², ‖S‖₁, ‖R(L + S)‖² and ‖R(X + S)‖².
template <bool NonNegative>
std::array<double, 4> compare(const Pass& given, size_t begin, size_t end, float* difference) {
  const Pass pass = given;
  Vec sums[4] = {};
  for (size_t at = begin; at < end; at += kLanes) {
    const Vec l = load(pass.low_rank + at);
    const Proximal<NonNegative> point(pass, at, l);
    const Vec pull = point.w - point.x, s = point.sparse();
    const Vec at_l = residual((NonNegative ? vmax(l, Vec{}) : l) + s, point.low, point.high);
    const Vec at_x =
        NonNegative ? residual(point.x + s, point.low, point.high) : point.noise - pull;
    store(difference + at, point.x - l);
    sums[0] += pull * pull;
    sums[1] += vabs(s);
    sums[2] += at_l * at_l;
    sums[3] += at_x * at_x;
  }
  return totals(sums);
}

// Makes the plain move, with the dual part of Z stretched for another step.
template <bool NonNegative>
void stretch(const Pass& given, size_t begin, size_t end, double ratio) {
  const Pass pass = given;
  for (size_t at = begin; at < end; at += kLanes) {
    const Vec l = load(pass.low_rank + at);
    const Proximal<NonNegative> point(pass, at, l);
    store(pass.state + at, l + ratio * (point.x - point.w));
  }
}

template <bool NonNegative>
void write_answer(const Pass& given, size_t begin, size_t end, double* sparse) {
  const Pass pass = given;
  for (size_t at = begin; at < end; at += kLanes) {
    const Vec l = load(pass.low_rank + at);
    store(sparse + at, Proximal<NonNegative>(pass, at, l).sparse());
    if constexpr (NonNegative) store(pass.low_rank + at, vmax(l, Vec{}));
  }
}
