#include "pcp/solvers/rrmc.h"

#include "simd/target.h"

namespace gensvm_pcp::pcp {
namespace {

// All that a step of M reads.
struct Descent {
  Bounds known;
  double threshold, step;
  double* target;
};

#define GENSVM_PCP_KERNELS "pcp/solvers/rrmc_kernels.h"
#include "simd/for_each_target.h"

#define GENSVM_PCP_FOR_DATA(kernel)                                \
  (data_.bounds().has_limits() ? GENSVM_PCP_DISPATCH(kernel<true>) \
                               : GENSVM_PCP_DISPATCH(kernel<false>))

// A stage ends early once all its remaining iterations would move it by less than this share of its
// smallest singular value.
constexpr double kSettled = 1e-9;
// Against the largest singular value: this much is noise, and this much is one product's rounding.
constexpr double kRounding = 1e-12, kUnchanged = 1e-14;

// Tells when a stage may end. Measuring how far M moves slows an iteration, so that is done only
// when the end may be near.
class Settling {
 public:
  bool wants_change() const { return pause_ == 0; }
  bool has_settled() const { return has_settled_; }

  // `fading` is what the threshold has still to lose. `change` is read only if it was wanted.
  void observe(double change, double fading, double negligible, size_t remaining) {
    has_settled_ = false;
    if (pause_ > 0) {
      --pause_;
      return;
    }
    const double earlier = std::exchange(change_, change);
    double steps = static_cast<double>(remaining);
    // If changes go on shrinking as they have.
    if (change < earlier) steps = std::min(steps, earlier / (earlier - change));
    has_settled_ = fading <= negligible && change * steps <= negligible;
    if (earlier == 0 || has_settled_) return;
    // The threshold's remainder halves with every iteration, and changes seldom shrink faster.
    const double halvings = std::log2(std::max(fading, change * steps) / negligible);
    pause_ = halvings > 3 ? static_cast<size_t>(std::min(halvings, 32.0)) - 2 : 0;
    if (pause_ > 0) change_ = 0;
  }

 private:
  size_t pause_ = 0;
  // 0 if the last iteration was not measured.
  double change_ = 0;
  bool has_settled_ = false;
};

// The state is M alone. L is rebuilt from it, a panel at a time, whenever it is needed. An extreme
// entry is in S throughout, so the iteration sees it as missing.
class Iteration {
 public:
  Iteration(const Observations& data, double eta, Context& context)
      : data_(data),
        layout_(data.layout()),
        context_(context),
        eta_(eta),
        extremes_(static_cast<double>(data.extremes().size())),
        step_(static_cast<double>(layout_.rows() * layout_.columns()) /
              (data.observed() + extremes_)),
        spectrum_(layout_, context),
        target_(layout_),
        low_rank_(layout_),
        sparse_(layout_) {
    if (data.extremes().empty()) {
      start_from(data);
    } else {
      start_from(data.with_extremes(context));
      std::fill_n(target_.data(), layout_.size(), 0.0);
    }
  }

  size_t stage_length(size_t rank) const {
    const double size = static_cast<double>(rank) * static_cast<double>(layout_.rows());
    return 1 + static_cast<size_t>(10 * std::log(40 * size * concentration_ / 1e-5));
  }

  // Writes the S of the next advance, which does not need it itself.
  void find_sparse() {
    outliers_ = spectrum_.sum_kept_panels([&](size_t offset, const double* panel) {
      return std::array{GENSVM_PCP_DISPATCH(find_outliers)(descent(), panel, offset,
                                                           layout_.panel_size(), sparse_.data())};
    })[0];
  }

  void advance(size_t rank, size_t index, size_t remaining, Settling& settling, bool follows,
               bool is_exact) {
    is_exact_ = is_exact;
    const double change = settling.wants_change() ? descend() : descend_quickly();
    if (settling.wants_change() && change <= kUnchanged * spectrum_.value(0))
      spectrum_.note_unchanged();
    follows ? spectrum_.truncate_and_follow(rank) : spectrum_.truncate(rank);
    const double least = spectrum_.value(rank - 1),
                 fading = std::ldexp(least, 2 - static_cast<int>(index));
    threshold_ = eta_ * (spectrum_.value(rank) + fading);
    settling.observe(change, fading, kSettled * least + kRounding * spectrum_.value(0), remaining);
  }

  // After find_sparse and advance.
  Fit finish(size_t iterations) {
    const auto [squares] = spectrum_.sum_kept_panels([&](size_t offset, const double* panel) {
      return GENSVM_PCP_DISPATCH(keep_low_rank)(panel, sparse_.data(), data_.bounds(), offset,
                                                layout_.panel_size(), low_rank_.data());
    });
    for (const Spike& entry : data_.extremes()) {
      sparse_[data_.position(entry)] = data_.stand_in(entry) - low_rank_[data_.position(entry)];
    }
    const double unit = data_.unit(),
                 objective = squares * unit * unit + eta_ * (outliers_ + extremes_);
    return {low_rank_, sparse_, spectrum_.kept_components(), unit, objective, iterations, true};
  }

 private:
  // The first threshold and the stages' length come from the whole of D.
  void start_from(const Observations& whole) {
    const double* value = whole.bounds().value;
    const auto [squares] = layout_.sum_ranges(context_, [&](size_t begin, size_t end) {
      double sum = 0;
      for (size_t i = begin; i < end; ++i) {
        target_[i] = std::isnan(value[i]) ? 0 : value[i];
        sum += target_[i] * target_[i];
      }
      return std::array{sum};
    });
    spectrum_.read(target_.data());
    spectrum_.truncate(1);
    threshold_ = eta_ * spectrum_.value(0) * (whole.unit() / data_.unit());
    // The limits only matter if either norm has underflowed.
    const double least = 1 / std::sqrt(static_cast<double>(layout_.short_side()));
    concentration_ =
        squares > 0 ? std::clamp(spectrum_.value(0) / std::sqrt(squares), least, 1.0) : 1;
    spectrum_.keep_nothing();
  }

  Descent descent() { return {data_.bounds(), threshold_, step_, target_.data()}; }

  template <typename Update>
  auto update(const Update& step) {
    return is_exact_ ? spectrum_.read(target_.data(), step) : spectrum_.skim(target_.data(), step);
  }

  // Returns how far M moved.
  double descend() {
    const size_t count = layout_.panel_size();
    const auto [squares] = update([&](size_t panel, size_t chunk) {
      const double* low_rank = spectrum_.kept_panel(panel, chunk);
      return std::array{GENSVM_PCP_FOR_DATA(descend)(descent(), low_rank, panel * count, count)};
    });
    return std::sqrt(squares);
  }

  double descend_quickly() {
    Projector& projector = spectrum_.projector();
    update([&](size_t panel, size_t chunk) {
      const ConstMatrixView coordinates =
          projector.coordinates(layout_.panel(target_.data(), panel), chunk);
      const auto kernel = GENSVM_PCP_FOR_DATA(descend_from_factors);
      kernel(descent(), projector.weights(), coordinates, panel * layout_.panel_size());
      return NoSums{};
    });
    return HUGE_VAL;
  }

  const Observations& data_;
  const Layout& layout_;
  Context& context_;
  const double eta_, extremes_, step_;
  Spectrum spectrum_;
  Entries<double> target_, low_rank_, sparse_;
  // σ₁(D) / ‖D‖, and ζ.
  double concentration_ = 1, threshold_ = 0;
  double outliers_ = 0;
  bool is_exact_ = true;
};

}  // namespace

void rrmc(const Observations& data, size_t rank, double eta, Stages wanted, Progress& progress,
          Context& context, FunctionRef<void(size_t rank, const Fit&)> on_stage) {
  require(rank >= 1 && rank <= data.layout().short_side(), "r must be from 1 to the shorter side");
  require(eta > 0 && std::isfinite(eta), "eta must be greater than 0");
  require(wanted.first <= wanted.last && wanted.last >= 1 && wanted.last <= rank,
          "firstRank must be at most lastRank, which must be from 1 to r");
  require(wanted.exact_every >= 1, "exactEvery must be at least 1");
  Iteration iteration(data, eta, context);
  const size_t length = iteration.stage_length(rank);
  size_t iterations = 0;
  for (size_t stage = 1; stage <= wanted.last; ++stage) {
    Settling settling;
    bool is_last = false;
    for (size_t index = 0; !is_last; ++index) {
      is_last = index + 1 == length || (index > 2 && settling.has_settled());
      if (is_last || progress.keeps_all()) iteration.find_sparse();
      iteration.advance(stage, index, length - index - 1, settling, wanted.exact_every > 1,
                        is_last || index % wanted.exact_every == 0);
      ++iterations;
      if (progress.keeps_all()) progress.note(iterations, iteration.finish(iterations).objective);
    }
    const Fit fit = iteration.finish(iterations);
    progress.note(iterations, fit.objective);
    if (stage >= wanted.first) on_stage(stage, fit);
  }
}

}  // namespace gensvm_pcp::pcp
