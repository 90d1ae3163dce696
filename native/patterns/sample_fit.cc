#include "patterns/sample_fit.h"

#include <cmath>

namespace gensvm_pcp::patterns {
namespace {

using Role = Entry::Role;

// The first fits give no entry more pull than one at this many standard deviations (Huber's loss).
constexpr double kMostPull = 1.345;
constexpr int kCautiousFits = 6, kMostRevisions = 24;
// Strengths get Student's prior, whose long tails let a source be far stronger than usual.
constexpr double kDegreesOfFreedom = 4;
// An entry on the very edge would go back and forth for ever.
constexpr int kMostFlags = 2;
constexpr double kMostLeverage = 1 - 1e-9;
// Beyond this many standard deviations a limit is as good as a value, or tells nothing.
constexpr double kFar = 8;

struct Evidence {
  double target, weight;
};

// Newton's step for the log-likelihood of "under the limit", as a measurement and its precision.
Evidence from_limit(double limit, double expected, double variance) {
  const double deviation = std::sqrt(variance), room = (limit - expected) / deviation;
  if (room < -kFar) return {limit, 1 / variance};
  if (room > kFar) return {expected, 0};
  constexpr double kRootOfTwoOverPi = 0.7978845608028654;
  const double hazard =
      kRootOfTwoOverPi * std::exp(-room * room / 2) / std::erfc(-room / std::sqrt(2.0));
  return {expected - deviation / (hazard + room), hazard * (hazard + room) / variance};
}

}  // namespace

SampleFit::SampleFit(const Sources& sources, const Noise& noise)
    : sources_(sources),
      noise_(noise),
      terms_(sources.profiles.columns(), sources.profiles.rows()),
      system_(terms_.columns(), sources.non_negative),
      entries_(terms_.rows()) {
  for (size_t j = 0; j < terms_.rows(); ++j) {
    for (size_t k = 0; k < terms_.columns(); ++k) terms_(j, k) = sources.profiles(k, j);
  }
}

bool SampleFit::fit(const Samples& samples, size_t row) {
  if (!read(samples, row)) return false;
  strengths_ = sources_.centres;
  predict();
  for (int round = 0; round < kCautiousFits; ++round) refit(true);
  for (size_t j = 0; j < entries_.size(); ++j) {
    Entry& entry = entries_[j];
    const double deviation = std::sqrt(noise_.variance(j, entry.expected * entry.expected));
    if (entry.role == Role::ordinary && excess((entry.value - entry.expected) / deviation) > 1) {
      entry.role = Role::event;
    }
  }
  for (int round = 0;; ++round) {
    refit(false);
    measure_sizes();
    if (round == kMostRevisions || !revise_events()) return true;
  }
}

bool SampleFit::read(const Samples& samples, size_t row) {
  bool has_any = false;
  for (size_t j = 0; j < entries_.size(); ++j) {
    Entry& entry = entries_[j] = Entry();
    const double value = samples.values(row, j);
    if (std::isnan(value)) continue;
    const bool is_below = samples.limits.size() > 0 && value < samples.limits(row, j);
    entry.role = is_below ? Role::below_limit : Role::ordinary;
    entry.value = is_below ? samples.limits(row, j) : value;
    has_any = true;
  }
  return has_any;
}

void SampleFit::predict() {
  for (size_t j = 0; j < entries_.size(); ++j) {
    double sum = 0;
    for (size_t k = 0; k < strengths_.size(); ++k) sum += strengths_[k] * terms_(j, k);
    entries_[j].expected = sum;
  }
}

void SampleFit::refit(bool is_cautious) {
  system_.clear();
  for (size_t k = 0; k < strengths_.size(); ++k) {
    const double centre = sources_.centres[k], spread = sources_.spreads[k];
    const double away = strengths_[k] - centre;
    system_.add_prior(
        k, centre, (kDegreesOfFreedom + 1) / (kDegreesOfFreedom * spread * spread + away * away));
  }
  for (size_t j = 0; j < entries_.size(); ++j) {
    Entry& entry = entries_[j];
    entry.weight = 0;
    if (entry.role == Role::missing || entry.role == Role::event) continue;
    const double variance = noise_.variance(j, entry.expected * entry.expected);
    const bool is_limit = entry.role == Role::below_limit;
    const auto [target, weight] = is_limit ? from_limit(entry.value, entry.expected, variance)
                                           : Evidence{entry.value, 1 / variance};
    entry.weight = weight;
    // A limit is never an event, so its pull stays bounded.
    if (is_cautious || is_limit) {
      entry.weight /=
          std::max(1.0, std::abs(target - entry.expected) * std::sqrt(weight) / kMostPull);
    }
    system_.add(terms_.row(j), target, entry.weight);
  }
  system_.solve();
  strengths_ = system_.solution();
  predict();
}

void SampleFit::measure_sizes() {
  for (size_t j = 0; j < entries_.size(); ++j) {
    Entry& entry = entries_[j];
    if (entry.role != Role::ordinary && entry.role != Role::event) continue;
    const double fitted_variance = system_.variance_of(terms_.row(j));
    entry.leverage = std::min(entry.weight * fitted_variance, kMostLeverage);
    // These two would come from a fit without the entry.
    const double residual = (entry.value - entry.expected) / (1 - entry.leverage);
    const double uncertainty = fitted_variance / (1 - entry.leverage);
    const double predicted = entry.value - residual;
    entry.size =
        residual / std::sqrt(noise_.variance(j, predicted * predicted + uncertainty) + uncertainty);
  }
}

// Takes back the events that turned out ordinary, or else flags the worst entry: one at a time,
// because an event distorts the fit of its neighbours.
bool SampleFit::revise_events() {
  bool has_changed = false;
  Entry* worst = nullptr;
  for (Entry& entry : entries_) {
    const double amount = excess(entry.size);
    if (entry.role == Role::event && amount <= 1) {
      entry.role = Role::ordinary;
      has_changed = true;
    } else if (entry.role == Role::ordinary && entry.times_flagged < kMostFlags &&
               amount > (worst ? excess(worst->size) : 1)) {
      worst = &entry;
    }
  }
  if (has_changed || !worst) return has_changed;
  worst->role = Role::event;
  ++worst->times_flagged;
  return true;
}

void fit_each(const Samples& samples, const Sources& sources, const Noise& noise, Context& context,
              FunctionRef<void(size_t row, const SampleFit&)> use) {
  const size_t rows = samples.values.rows(), columns = samples.values.columns();
  const size_t rank = sources.profiles.rows();
  require(sources.profiles.columns() == columns && noise.constant.size() == columns &&
              noise.proportional.size() == columns,
          "the profiles and the noise must have the columns of the samples");
  require(sources.centres.size() == rank && sources.spreads.size() == rank,
          "each source must have a centre and a spread");
  require(samples.limits.size() == 0 ||
              (samples.limits.rows() == rows && samples.limits.columns() == columns),
          "the limits must have the shape of the samples");
  const double operations = 10.0 * static_cast<double>(columns * (rank * rank + 20));
  const Blocks blocks(rows, operations);
  context.parallel_for(blocks.count(), [&](size_t block) {
    SampleFit fit(sources, noise);
    for (size_t row = blocks.begin(block); row < blocks.end(block); ++row) {
      context.check_stop();
      if (fit.fit(samples, row)) use(row, fit);
    }
  });
}

}  // namespace gensvm_pcp::patterns
