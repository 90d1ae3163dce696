#include "pcp/solvers/rrmc.h"

#include "pcp/data/spectrum.h"
#include "simd/target.h"

namespace gensvm_pcp::pcp {
namespace {

#define GENSVM_PCP_KERNELS "pcp/solvers/rrmc_kernels.h"
#include "simd/for_each_target.h"

// A stage ends early once all its remaining iterations would move it by less than this share of its
// smallest singular value.
constexpr double kSettled = 1e-9;
// Against the largest singular value, this much is noise.
constexpr double kRounding = 1e-12;

// The state is M alone. L is rebuilt from it, a panel at a time, whenever it is needed.
class Iteration {
 public:
  Iteration(const Observations& data, double eta, Context& context)
      : data_(data),
        layout_(data.layout()),
        eta_(eta),
        step_(static_cast<double>(layout_.rows() * layout_.columns()) / data.observed()),
        spectrum_(layout_, context),
        target_(layout_),
        low_rank_(layout_),
        sparse_(layout_) {
    const double* value = data.bounds().value;
    const auto [squares] = layout_.sum_ranges(context, [&](size_t begin, size_t end) {
      double sum = 0;
      for (size_t i = begin; i < end; ++i) {
        target_[i] = std::isnan(value[i]) ? 0 : value[i];
        sum += target_[i] * target_[i];
      }
      return std::array{sum};
    });
    spectrum_.truncate(target_.data(), 1);
    threshold_ = eta * spectrum_.value(0);
    // The limits only matter if either norm has underflowed.
    const double least = 1 / std::sqrt(static_cast<double>(layout_.short_side()));
    concentration_ =
        squares > 0 ? std::clamp(spectrum_.value(0) / std::sqrt(squares), least, 1.0) : 1;
    spectrum_.keep_nothing();
  }

  size_t stage_length(size_t rank) const {
    const double size = static_cast<double>(rank * layout_.rows());
    return 1 + static_cast<size_t>(10 * std::log(40 * size * concentration_ / 1e-5));
  }

  void advance(size_t rank, size_t index, bool is_last) {
    const Bounds known = data_.bounds();
    const size_t count = layout_.panel_size();
    const auto descend = known.low == known.value ? GENSVM_PCP_DISPATCH(descend<false>)
                                                  : GENSVM_PCP_DISPATCH(descend<true>);
    const auto [squares, outliers] =
        spectrum_.sum_kept_panels(target_.data(), [&](size_t offset, const double* panel) {
          const double found = is_last
                                   ? GENSVM_PCP_DISPATCH(find_outliers)(panel, known, offset, count,
                                                                        threshold_, sparse_.data())
                                   : 0;
          return std::array{descend(panel, known, offset, count, threshold_, step_, target_.data()),
                            found};
        });
    earlier_change_ = std::exchange(change_, std::sqrt(squares));
    outliers_ = outliers;
    spectrum_.truncate(target_.data(), rank);
    fading_ = std::ldexp(spectrum_.value(rank - 1), 2 - static_cast<int>(index));
    threshold_ = eta_ * (spectrum_.value(rank) + fading_);
  }

  // Whether neither the threshold nor M can still move, if changes go on shrinking as they have.
  bool has_settled(size_t remaining) const {
    const double negligible =
        kSettled * spectrum_.value(spectrum_.rank() - 1) + kRounding * spectrum_.value(0);
    double steps = static_cast<double>(remaining);
    if (change_ < earlier_change_)
      steps = std::min(steps, earlier_change_ / (earlier_change_ - change_));
    return fading_ <= negligible && change_ * steps <= negligible;
  }

  Fit finish(size_t iterations) {
    const auto [squares] =
        spectrum_.sum_kept_panels(target_.data(), [&](size_t offset, const double* panel) {
          return GENSVM_PCP_DISPATCH(keep_low_rank)(panel, sparse_.data(), data_.bounds(), offset,
                                                    layout_.panel_size(), low_rank_.data());
        });
    const double objective = squares * data_.unit() * data_.unit() + eta_ * outliers_;
    return {low_rank_, sparse_, objective, iterations, true};
  }

 private:
  const Observations& data_;
  const Layout& layout_;
  const double eta_, step_;
  Spectrum spectrum_;
  Entries<double> target_, low_rank_, sparse_;
  // σ₁(D) / ‖D‖
  double concentration_;
  // ζ, and the part of ζ / η that halves with every iteration.
  double threshold_, fading_ = 0;
  double change_ = 0, earlier_change_ = 0, outliers_ = 0;
};

}  // namespace

void rrmc(const Observations& data, size_t rank, double eta, Stages wanted, Progress& progress,
          Context& context, FunctionRef<void(size_t rank, const Fit&)> on_stage) {
  require(rank >= 1 && rank <= data.layout().short_side(), "r must be from 1 to the shorter side");
  require(eta > 0 && std::isfinite(eta), "eta must be greater than 0");
  require(wanted.first <= wanted.last && wanted.last >= 1 && wanted.last <= rank,
          "firstRank must be at most lastRank, which must be from 1 to r");
  Iteration iteration(data, eta, context);
  const size_t length = iteration.stage_length(rank);
  size_t iterations = 0;
  for (size_t stage = 1; stage <= wanted.last; ++stage) {
    bool is_last = false;
    for (size_t index = 0; !is_last; ++index) {
      is_last = index + 1 == length || (index > 2 && iteration.has_settled(length - index));
      iteration.advance(stage, index, is_last || progress.keeps_all());
      ++iterations;
      if (progress.keeps_all()) progress.note(iterations, iteration.finish(iterations).objective);
    }
    const Fit fit = iteration.finish(iterations);
    progress.note(iterations, fit.objective);
    if (stage >= wanted.first) on_stage(stage, fit);
  }
}

}  // namespace gensvm_pcp::pcp
