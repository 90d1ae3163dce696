#include "pcp/splitting/splitting.h"

#include "pcp/splitting/first_guess.h"
#include "pcp/splitting/noise_scale.h"
#include "simd/target.h"

namespace gensvm_pcp::pcp {

// All that an entry-wise pass reads.
struct Pass {
  Bounds known;
  double *state, *low_rank;
  double lambda, step, theta;
  double step_share;  // step / (step + theta)
};

namespace {

#define GENSVM_PCP_KERNELS "pcp/splitting/splitting_kernels.h"
#include "simd/for_each_target.h"

// Beside L, a disagreement this small is rounding. It is all that is left where the fit is exact.
constexpr double kRounding = 1e-13;

}  // namespace

#define GENSVM_PCP_FOR_LOSS(kernel) \
  (loss_.non_negative ? GENSVM_PCP_DISPATCH(kernel<true>) : GENSVM_PCP_DISPATCH(kernel<false>))

Splitting::Splitting(const Observations& data, Context& context)
    : data_(data),
      layout_(data.layout()),
      context_(context),
      spectrum_(layout_, context),
      anderson_(layout_, context),
      state_(layout_),
      low_rank_(layout_),
      sparse_(layout_) {}

void Splitting::set_loss(const Loss& loss) {
  require(loss.lambda > 0 && loss.mu > 0 && std::isfinite(loss.lambda + loss.mu),
          "lambda and mu must be finite and greater than 0");
  loss_ = loss;
  anderson_.restart();
}

void Splitting::start(double relative_step, Start from) {
  (from == Start::clipped ? fill_and_clip : fill_with_zeros)(data_, state_.data(), context_);
  const double root_count = std::sqrt(data_.observed());
  const double dual_size = std::min(
      {loss_.mu, loss_.lambda * root_count, std::sqrt(static_cast<double>(layout_.short_side()))});
  step_ = relative_step * (data_.mean_size() > 0 ? data_.mean_size() : 1) * root_count / dual_size;
  noise_scale_ = 0;
  anderson_.restart();
}

void Splitting::carry_over_to(const Observations& data) {
  const double factor = data_.unit() / data.unit();
  layout_.for_each_range(context_, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) state_[i] *= factor;
  });
  data_ = data;
  resume({state_, step_ * factor, noise_scale_ * factor});
}

const Splitting::Measures& Splitting::evaluate_shrunk() {
  spectrum_.shrink(state_.data(), step_);
  return evaluate();
}

const Splitting::Measures& Splitting::evaluate_truncated(size_t rank) {
  spectrum_.truncate(state_.data(), rank);
  return evaluate();
}

Pass Splitting::pass_at(double theta) {
  return {data_.bounds(), state_.data(), low_rank_.data(),       loss_.lambda,
          step_,          theta,         step_ / (step_ + theta)};
}

const Splitting::Measures& Splitting::evaluate() {
  const auto [clipped, free, held, primal_move, dual_move] =
      spectrum_.sum_kept_panels(state_.data(), [&](size_t offset, const double* panel) {
        return GENSVM_PCP_FOR_LOSS(accept_panel)(pass_at(noise_scale_), panel,
                                                 anderson_.last_move(), offset,
                                                 offset + layout_.panel_size());
      });
  noise_scale_ = find_noise_scale(
      loss_.lambda, loss_.mu, step_, noise_scale_, {clipped, free, held}, [&](double theta) {
        return layout_.sum_ranges(context_, [&](size_t begin, size_t end) {
          return GENSVM_PCP_FOR_LOSS(take_census)(pass_at(theta), begin, end);
        });
      });
  measures_.primal_move = primal_move;
  measures_.dual_move = dual_move;
  compare_sides();
  if (!std::isfinite(measures_.disagreement + measures_.loss)) {
    throw NumericError("the iteration overflowed; lambda or mu is too extreme for these data");
  }
  return measures_;
}

void Splitting::compare_sides() {
  // Short enough that X − L is still in the first cache when its products are taken.
  constexpr size_t kStretch = 2048, kOwnSums = 4;
  const Pass pass = pass_at(noise_scale_);
  const auto sums = layout_.sum_ranges(context_, [&](size_t begin, size_t end) {
    std::array<double, kOwnSums + Anderson::kDepth> total{};
    for (size_t from = begin; from < end; from += kStretch) {
      const size_t to = std::min(end, from + kStretch);
      const auto own = GENSVM_PCP_FOR_LOSS(compare)(pass, from, to, anderson_.residual());
      const auto products = anderson_.products(from, to);
      for (size_t i = 0; i < total.size(); ++i) {
        total[i] += i < kOwnSums ? own[i] : products[i - kOwnSums];
      }
    }
    return total;
  });
  std::copy(sums.begin() + kOwnSums, sums.end(), products_.begin());
  measures_.disagreement = std::sqrt(products_[0]);
  measures_.pull = std::sqrt(sums[0]);
  measures_.loss = loss_.lambda * sums[1] + loss_.mu * std::sqrt(sums[2]);
  measures_.loss_at_x = loss_.lambda * sums[1] + loss_.mu * std::sqrt(sums[3]);
}

bool Splitting::sides_agree(double tolerance) const {
  return spectrum_.rank() == 0 || measures_.disagreement <= tolerance * spectrum_.kept_norm();
}

bool Splitting::is_stationary(double tolerance) const {
  const double allowed = tolerance * measures_.pull + kRounding * spectrum_.kept_norm();
  return measures_.disagreement <= allowed && sides_agree(std::max(tolerance, kRounding));
}

void Splitting::advance_with_step_times(double factor) {
  layout_.for_each_range(context_, [&](size_t begin, size_t end) {
    GENSVM_PCP_FOR_LOSS(stretch)(pass_at(noise_scale_), begin, end, factor);
  });
  step_ *= factor;
  anderson_.restart();
}

Fit Splitting::finish(double penalty, size_t iterations, bool converged) {
  layout_.for_each_range(context_, [&](size_t begin, size_t end) {
    GENSVM_PCP_FOR_LOSS(write_answer)(pass_at(noise_scale_), begin, end, sparse_.data());
  });
  const double objective = (penalty + measures_.loss) * data_.unit();
  return {low_rank_, sparse_, objective, iterations, converged};
}

Splitting::Position Splitting::leave() {
  return {std::exchange(state_, Entries<double>(layout_)), step_, noise_scale_};
}

void Splitting::resume(const Position& position) {
  state_ = position.state;
  step_ = position.step;
  noise_scale_ = position.noise_scale;
  anderson_.restart();
}

}  // namespace gensvm_pcp::pcp
