#include "pcp/splitting/extrapolation.h"

#include "pcp/data/observations.h"
#include "simd/target.h"

namespace gensvm_pcp::pcp {
namespace {

constexpr size_t kMostDepth = Extrapolation::kMostDepth;
using Residuals = std::array<const float*, kMostDepth + 1>;

#define GENSVM_PCP_KERNELS "pcp/splitting/extrapolation_kernels.h"
#include "simd/for_each_target.h"

// Keep the mixture bounded when the changes of f are nearly dependent, and when they are tiny.
constexpr double kRidge = 1e-6;
constexpr double kFloor = 2e-8;
// Each point remembered costs half a copy of the matrix, so a large one has fewer. Momentum too
// gains more from short rounds.
constexpr size_t kShortDepth = 4;
// A round keeps the direction if the cosine between it and the velocity is above this.
constexpr double kLeastCosine = 0.5;

// The share of the velocity to add, which grows as in Nesterov's method.
double momentum_after(size_t streak) {
  return streak == 0 ? 0 : static_cast<double>(streak - 1) / static_cast<double>(streak + 1);
}

}  // namespace

Extrapolation::Extrapolation(const Layout& layout, Momentum momentum, Context& context)
    : layout_(layout),
      context_(context),
      depth_(!layout.is_large() && momentum == Momentum::off ? kMostDepth : kShortDepth),
      stride_(layout.size()) {
  if (momentum == Momentum::off) return;
  velocity_ = Entries<float>(layout);
  std::fill_n(velocity_.data(), layout.size(), 0.0f);
}

void Extrapolation::restart() {
  for (size_t slot = 0; slot <= depth_; ++slot) {
    Entries<double>& block = blocks_[slot / 2];
    if (block.data() == nullptr) block = Entries<double>(stride_);
    slots_[slot] = reinterpret_cast<float*>(block.data()) + slot % 2 * stride_;
  }
  count_ = streak_ = 0;
  has_jumped_ = false;
}

std::array<Entries<double>, 2> Extrapolation::give_up_memory() {
  return {std::exchange(blocks_[0], {}), std::exchange(blocks_[1], {})};
}

float* Extrapolation::residual_of(size_t age) const {
  return slots_[newest_ >= age ? newest_ - age : newest_ + depth_ + 1 - age];
}

Extrapolation::Products Extrapolation::products(size_t begin, size_t end) const {
  Residuals residuals{};
  for (size_t age = 0; age <= count_; ++age) residuals[age] = residual_of(age);
  return GENSVM_PCP_DISPATCH(take_products<kMostDepth>)(residuals, count_, begin, end);
}

void Extrapolation::remember(const Products& products, Scalar scalar) {
  std::copy_backward(scalars_.begin(), scalars_.end() - 1, scalars_.end());
  scalars_[0] = scalar;
  for (size_t i = count_; i-- > 1;) {
    for (size_t j = count_; j-- > 1;) products_[i][j] = products_[i - 1][j - 1];
  }
  for (size_t age = 0; age < count_; ++age) {
    products_[0][age] = products_[age][0] =
        products[1 + kMostDepth + age] + scalar_change(0) * scalar_change(age);
  }
}

// How much of each change to take from f to leave the least. Zeros if that has no clear answer.
Extrapolation::Weights Extrapolation::mixture(const Products& products) const {
  std::array<Weights, kMostDepth> system = products_;
  Weights targets{};
  for (size_t i = 0; i < count_; ++i) {
    system[i][i] += kRidge * system[i][i] + kFloor * products[0];
    targets[i] = products[1 + i] + scalars_[0].residual * scalar_change(i);
  }
  for (size_t pivot = 0; pivot < count_; ++pivot) {
    if (!(system[pivot][pivot] > 0)) return {};
    const double inverse = 1 / system[pivot][pivot];
    for (size_t j = pivot + 1; j < count_; ++j) system[pivot][j] *= inverse;
    targets[pivot] *= inverse;
    for (size_t i = 0; i < count_; ++i) {
      if (i == pivot) continue;
      const double factor = system[i][pivot];
      for (size_t j = pivot + 1; j < count_; ++j) system[i][j] -= factor * system[pivot][j];
      targets[i] -= factor * targets[pivot];
    }
  }
  return targets;
}

void Extrapolation::add_momentum(double relaxation) {
  // The plain moves since the last jump, and this jump.
  Move round = move_;
  for (size_t age = 1; age < count_; ++age) round.weights[age] += relaxation;
  round.add(relaxation, residual_of(count_));
  const auto [overlap, round_squares, velocity_squares] =
      layout_.sum_ranges(context_, [&](size_t begin, size_t end) {
        return GENSVM_PCP_DISPATCH(update_velocity<kShortDepth + 1>)(round, momentum_after(streak_),
                                                                     begin, end, velocity_.data());
      });
  const bool keeps_direction = overlap > kLeastCosine * std::sqrt(round_squares * velocity_squares);
  streak_ = keeps_direction ? streak_ + 1 : 1;
  if (streak_ == 1) return;
  move_.add(momentum_after(streak_), velocity_.data());
  retreat_.add(-momentum_after(streak_), velocity_.data());
}

double Extrapolation::plan(const Products& products, Scalar scalar, double relaxation) {
  remember(products, scalar);
  has_jumped_ = count_ == depth_;
  move_ = {1, {relaxation}, {residual()}};
  double next = scalar.end;
  if (has_jumped_) {
    // The end of one plain move lies relaxation · f beyond that of the move before.
    const Weights weights = mixture(products);
    move_.count = retreat_.count = count_;
    for (size_t age = 0; age < count_; ++age) {
      retreat_.weights[age] = relaxation * weights[age];
      move_.weights[age] -= retreat_.weights[age];
      move_.residuals[age] = retreat_.residuals[age] = residual_of(age);
      next -= weights[age] * (scalars_[age].end - scalars_[age + 1].end);
    }
    if (velocity_.data() != nullptr) add_momentum(relaxation);
  }
  // The next f takes the place of the oldest, which neither move reads.
  newest_ = newest_ == depth_ ? 0 : newest_ + 1;
  count_ = has_jumped_ ? 0 : count_ + 1;
  return next;
}

double Extrapolation::plan_retreat() {
  move_ = retreat_;
  restart();
  return scalars_[0].end;
}

void Extrapolation::move(size_t begin, size_t end, double* z) const {
  GENSVM_PCP_DISPATCH(make_move<kMostDepth>)(move_, begin, end, z);
}

}  // namespace gensvm_pcp::pcp
