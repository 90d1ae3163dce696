#include "pcp/splitting/splitting.h"

#include "pcp/splitting/first_guess.h"
#include "simd/target.h"

namespace gensvm_pcp::pcp {

// All that an entry-wise pass reads.
struct Pass {
  Bounds known;
  double* state;
  double lambda, step, theta;
  double step_share;  // step / (step + theta)
};

namespace {

// What a comparison adds up: a census, ‖S‖₁, the squares of R(L + S) and R(X + S), and ‖W − X‖².
enum PassSum {
  kClipped,
  kNoiseSquares,
  kFreeSquares,
  kSparseSum,
  kSquaresAtL,
  kHeldSquares,
  kSquaresAtX,
  kPullSquares,
  kPassSums
};
using PassSums = std::array<double, kPassSums>;

#define GENSVM_PCP_KERNELS "pcp/splitting/splitting_kernels.h"
#include "simd/for_each_target.h"

// Beside L, a disagreement this small is rounding. It is all that is left where the fit is exact.
constexpr double kRounding = 1e-13;

auto choose_comparison(bool non_negative, bool has_limits) {
  if (non_negative) return GENSVM_PCP_DISPATCH(compare<true, true>);
  return has_limits ? GENSVM_PCP_DISPATCH(compare<false, true>)
                    : GENSVM_PCP_DISPATCH(compare<false, false>);
}

}  // namespace

#define GENSVM_PCP_FOR_LOSS(kernel) \
  (loss_.non_negative ? GENSVM_PCP_DISPATCH(kernel<true>) : GENSVM_PCP_DISPATCH(kernel<false>))

Splitting::Splitting(const Observations& data, Momentum momentum, Context& context)
    : data_(data),
      layout_(data.layout()),
      context_(context),
      spectrum_(layout_, context),
      extrapolation_(layout_, momentum, context),
      state_(layout_) {}

void Splitting::set_loss(const Loss& loss) {
  require(loss.lambda > 0 && loss.mu > 0 && std::isfinite(loss.lambda + loss.mu),
          "lambda and mu must be finite and greater than 0");
  loss_ = loss;
  extrapolation_.restart();
  has_advanced_ = false;
}

void Splitting::start(double relative_step, Start from) {
  (from == Start::clipped ? fill_and_clip : fill_with_zeros)(data_, state_.data(), context_);
  const double root_count = std::sqrt(std::max(data_.observed(), 1.0));
  const double dual_size = std::min(
      {loss_.mu, loss_.lambda * root_count, std::sqrt(static_cast<double>(layout_.short_side()))});
  const double size = data_.mean_size() > 0 ? data_.mean_size() : 1;
  resume({state_, relative_step * size * root_count / dual_size, 0});
}

void Splitting::carry_over_to(const Observations& data) {
  const double factor = data_.unit() / data.unit();
  layout_.for_each_range(context_, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) state_[i] *= factor;
  });
  data_ = data;
  resume({state_, step_ * factor, theta_.used * factor});
}

const Splitting::Measures& Splitting::evaluate_shrunk() {
  if (!watch_) watch_.emplace(layout_);
  spectrum_.shrink(step_);
  return evaluate();
}

const Splitting::Measures& Splitting::evaluate_exactly() {
  spectrum_.read(state_.data());
  has_advanced_ = false;
  return evaluate_shrunk();
}

const Splitting::Measures& Splitting::evaluate_truncated(size_t rank) {
  spectrum_.truncate(rank);
  return evaluate();
}

Pass Splitting::pass_at(double theta) {
  return {data_.bounds(), state_.data(), loss_.lambda, step_, theta, step_ / (step_ + theta)};
}

const Splitting::Measures& Splitting::evaluate() {
  bool is_first = true;
  theta_ = find_noise_scale(loss_.lambda, loss_.mu, step_, theta_.used, [&](double theta) {
    return compare_sides(theta, std::exchange(is_first, false) && watch_);
  });
  measures_.disagreement = std::hypot(measures_.disagreement, theta_.error);
  if (!std::isfinite(measures_.disagreement + measures_.loss)) {
    throw NumericError("the iteration overflowed; lambda or mu is too extreme for these data");
  }
  return measures_;
}

Census Splitting::compare_sides(double theta, bool watches_moves) {
  constexpr size_t kMoves = kPassSums, kProducts = kMoves + 2;
  const Pass pass = pass_at(theta);
  const auto compare = choose_comparison(loss_.non_negative, data_.bounds().has_limits());
  auto sums = layout_.sum_panels(context_, [&](size_t panel, size_t chunk) {
    const double* low_rank = spectrum_.kept_panel(panel, chunk);
    const size_t begin = panel * layout_.panel_size(), end = begin + layout_.panel_size();
    std::array<double, kProducts + std::tuple_size_v<Extrapolation::Products>> all{};
    const auto put = [&](size_t at, const auto& part) {
      std::copy(part.begin(), part.end(), &all[at]);
    };
    put(0, compare(pass, low_rank, begin, end, extrapolation_.residual()));
    if (watches_moves)
      put(kMoves, watch_->observe(panel, low_rank, pass.state + begin, has_advanced_));
    put(kProducts, extrapolation_.products(begin, end));
    return all;
  });
  if (!loss_.non_negative) {
    const double limit = sums[kClipped] > 0 ? loss_.lambda * (step_ + theta) : 0;
    const double noise = sums[kNoiseSquares];
    sums[kFreeSquares] = std::max(0.0, noise - sums[kClipped] * limit * limit);
    sums[kPullSquares] = noise * std::pow(pass.step_share, 2);
    sums[kSquaresAtX] = noise * std::pow(theta / (step_ + theta), 2);
  }
  std::copy(sums.begin() + kProducts, sums.end(), products_.begin());
  measures_.disagreement = std::sqrt(products_[0]);
  measures_.pull = std::sqrt(sums[kPullSquares]);
  measures_.loss = loss_.lambda * sums[kSparseSum] + loss_.mu * std::sqrt(sums[kSquaresAtL]);
  measures_.loss_at_x = loss_.lambda * sums[kSparseSum] + loss_.mu * std::sqrt(sums[kSquaresAtX]);
  if (watches_moves) {
    measures_.primal_move = sums[kMoves];
    measures_.dual_move = sums[kMoves + 1];
  }
  return {sums[kClipped], sums[kFreeSquares], sums[kHeldSquares], measures_.disagreement};
}

bool Splitting::sides_agree(double tolerance) const {
  return spectrum_.rank() == 0 || measures_.disagreement <= tolerance * spectrum_.kept_norm();
}

bool Splitting::is_stationary(double tolerance) const {
  const double allowed = tolerance * measures_.pull + kRounding * spectrum_.kept_norm();
  return measures_.disagreement <= allowed && sides_agree(std::max(tolerance, kRounding));
}

void Splitting::advance(double relaxation) {
  make_planned_move(extrapolation_.plan(products_, {theta_.found, theta_.error}, relaxation));
  has_advanced_ = true;
}

void Splitting::retreat() {
  make_planned_move(extrapolation_.plan_retreat());
  has_advanced_ = false;
}

template <typename Move>
void Splitting::move_and_read(const Move& move) {
  // A full read changes the iteration a little, so it waits until there is no history to spoil.
  if (extrapolation_.has_history() || !spectrum_.may_miss_values()) {
    spectrum_.skim(state_.data(), move);
  } else {
    spectrum_.read(state_.data(), move);
  }
}

void Splitting::make_planned_move(double theta) {
  const auto move = [&](size_t panel, size_t) {
    extrapolation_.move(panel * layout_.panel_size(), (panel + 1) * layout_.panel_size(),
                        state_.data());
    return NoSums{};
  };
  move_and_read(move);
  theta_.used = std::max(0.0, theta);
}

void Splitting::advance_with_step_times(double factor) {
  const Pass pass = pass_at(theta_.found);
  const auto stretch = GENSVM_PCP_FOR_LOSS(stretch);
  const auto move = [&](size_t panel, size_t chunk) {
    const size_t begin = panel * layout_.panel_size();
    stretch(pass, spectrum_.kept_panel(panel, chunk), begin, begin + layout_.panel_size(), factor);
    return NoSums{};
  };
  extrapolation_.restart();
  move_and_read(move);
  step_ *= factor;
  theta_.used = theta_.found;
  has_advanced_ = false;
}

Fit Splitting::finish(double penalty, size_t iterations, bool converged) {
  auto [low_rank, sparse] = extrapolation_.give_up_memory();
  const double objective = (penalty + measures_.loss) * unit();
  Fit fit{std::move(low_rank), std::move(sparse), {}, unit(), objective, iterations, converged};
  const auto write = GENSVM_PCP_FOR_LOSS(write_answer);
  spectrum_.sum_kept_panels([&](size_t offset, const double* panel) {
    write(pass_at(theta_.used), panel, offset, offset + layout_.panel_size(), fit.low_rank.data(),
          fit.sparse.data());
    return NoSums{};
  });
  if (!loss_.non_negative) fit.components = spectrum_.kept_components();
  return fit;
}

Splitting::Position Splitting::leave() {
  return {std::exchange(state_, Entries<double>(layout_)), step_, theta_.used};
}

void Splitting::resume(const Position& position) {
  state_ = position.state;
  step_ = position.step;
  theta_.used = position.noise_scale;
  extrapolation_.restart();
  has_advanced_ = false;
  spectrum_.read(state_.data());
}

}  // namespace gensvm_pcp::pcp
