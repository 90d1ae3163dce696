#include "patterns/noise.h"

#include <cmath>
#include <vector>

#include "patterns/sample_fit.h"
#include "patterns/threshold.h"

namespace gensvm_pcp::patterns {
namespace {

using Role = Entry::Role;

constexpr int kRounds = 8, kScoringSteps = 12;
// The thresholds start low and adapt once the variances have settled, so that events never pass
// for a long tail.
constexpr int kRoundsAtFirstThreshold = 3;
constexpr double kFirstThreshold = 3.5, kFirstVariance = 0.05;
// The typical column counts for this many residuals in each column's estimate.
constexpr double kBorrowedResiduals = 30;
// Floors under a column's variance, as shares of the typical column's and of its squared level.
// Without them, a column that repeats another would get all the weight.
constexpr double kLeastShareOfTypical = 0.25, kLeastVariance = 1e-6;
// Even a value that is expected to be 0 has this share of its column's variance.
constexpr double kLeastConstantShare = 0.02;

// A column's variance, for values over its level.
struct Law {
  double constant = kFirstVariance, proportional = kFirstVariance;
  // The degrees of freedom behind it.
  double evidence = 0;

  double total() const { return constant + proportional; }
};

// Maximises the restricted likelihood of the ordinary entries, by multiplicative updates.
Law fit_law(const Entry* column, size_t count, double level) {
  Law law;
  for (int step = 0; step < kScoringSteps; ++step) {
    double seen[2] = {}, foreseen[2] = {};
    law.evidence = 0;
    for (const Entry* entry = column; entry != column + count; ++entry) {
      if (entry->role != Role::ordinary) continue;
      const double size = entry->expected / level, freedom = 1 - entry->leverage;
      const double residual = (entry->value - entry->expected) / level;
      const double precision = 1 / (law.constant + law.proportional * size * size);
      const double surprise = residual * residual * precision * precision;
      seen[0] += surprise;
      seen[1] += surprise * size * size;
      foreseen[0] += freedom * precision;
      foreseen[1] += freedom * precision * size * size;
      law.evidence += freedom;
    }
    if (law.evidence == 0) break;
    law.constant = std::max(law.constant * seen[0] / foreseen[0], kLeastVariance * kLeastVariance);
    law.proportional = foreseen[1] > 0 ? law.proportional * seen[1] / foreseen[1] : 0;
  }
  return law;
}

// The median variance, split as the columns split theirs on average.
Law typical_of(std::vector<Law> laws) {
  double share = 0;
  for (const Law& law : laws)
    share += law.constant / law.total() / static_cast<double>(laws.size());
  const auto middle = laws.begin() + static_cast<std::ptrdiff_t>(laws.size() / 2);
  std::nth_element(laws.begin(), middle, laws.end(),
                   [](const Law& a, const Law& b) { return a.total() < b.total(); });
  return {share * middle->total(), std::max(0.0, 1 - share) * middle->total(), 0};
}

Law moderated(const Law& own, const Law& typical) {
  const double trust = own.evidence / (own.evidence + kBorrowedResiduals);
  Law law{trust * own.constant + (1 - trust) * typical.constant,
          trust * own.proportional + (1 - trust) * typical.proportional, own.evidence};
  const double least = std::max(kLeastShareOfTypical * typical.total(), kLeastVariance);
  const double raise = std::max(1.0, least / law.total());
  law.constant = raise * std::max(law.constant, kLeastConstantShare * law.total());
  law.proportional *= raise;
  return law;
}

void set_variances(const std::vector<Law>& laws, const Vector& levels, Noise& noise) {
  const Law typical = typical_of(laws);
  for (size_t j = 0; j < laws.size(); ++j) {
    const Law law = moderated(laws[j], typical);
    noise.constant[j] = law.constant * levels[j] * levels[j];
    noise.proportional[j] = law.proportional;
  }
}

void adapt_thresholds(const std::vector<Entry>& entries, Noise& noise) {
  std::vector<double> sizes;
  for (const Entry& entry : entries) {
    const bool has_size = entry.role == Role::ordinary || entry.role == Role::event;
    if (has_size && !std::isnan(entry.size)) sizes.push_back(entry.size);
  }
  std::sort(sizes.begin(), sizes.end());
  const double above = event_threshold(sizes, -noise.below, noise.above);
  std::reverse(sizes.begin(), sizes.end());
  for (double& size : sizes) size = -size;
  noise.below = event_threshold(sizes, -noise.above, noise.below);
  noise.above = above;
}

}  // namespace

Noise estimate_noise(const Samples& samples, const Sources& sources, const Vector& levels,
                     std::optional<double> threshold, Context& context) {
  const size_t rows = samples.values.rows(), columns = samples.values.columns();
  require(columns > 0 && levels.size() == columns, "each column must have a level");
  Noise noise{Vector(columns), Vector(columns), kFirstThreshold, kFirstThreshold};
  std::vector<Law> laws(columns);
  set_variances(laws, levels, noise);
  // Column by column.
  std::vector<Entry> entries(rows * columns);
  for (int round = 1; round <= kRounds; ++round) {
    fit_each(samples, sources, noise, context, [&](size_t row, const SampleFit& fit) {
      for (size_t j = 0; j < columns; ++j) entries[j * rows + row] = fit.entries()[j];
    });
    if (round > kRoundsAtFirstThreshold) adapt_thresholds(entries, noise);
    // The last thresholds belong to the variances that the sizes were measured with.
    if (round == kRounds) break;
    for (size_t j = 0; j < columns; ++j) {
      laws[j] = fit_law(entries.data() + j * rows, rows, levels[j]);
    }
    set_variances(laws, levels, noise);
  }
  if (threshold) noise.above = noise.below = *threshold;
  return noise;
}

}  // namespace gensvm_pcp::patterns
