#include "gensvm/kernel/flaws.h"

#include <cmath>

namespace gensvm_pcp::gensvm {
namespace {

constexpr size_t kSampledRows = 16;
// Shares of the kernel's largest value.
constexpr double kFaintLikeness = 1e-3, kFlatSpread = 1e-4;
// Of a row's squared length. The default cutoff drops columns of about a tenth of this.
constexpr double kDrownedShare = 1e-5;

bool has_drowned_column(const TrainingSet& set) {
  const ColumnSummary& columns = set.columns;
  double squared_length = 0, narrowest = INFINITY;
  for (size_t f = 0; f < columns.means.size(); ++f) {
    const double factor = set.scaling.factors[f], deviation = columns.deviations[f] * factor;
    // Only distances are blind to where the origin lies.
    const double mean =
        set.kernel.is_of_distance() ? 0 : (columns.means[f] - set.scaling.offsets[f]) * factor;
    squared_length += mean * mean + deviation * deviation;
    if (deviation > 0) narrowest = std::min(narrowest, columns.ranges[f] * factor);
  }
  return narrowest * narrowest < kDrownedShare * squared_length;
}

KernelFlaw flaw_of_sample(const TrainingSet& set, Context& context) {
  const size_t size = set.basis->size(), count = std::min(kSampledRows, size);
  const auto position_of = [&](size_t q) { return q * (size / count); };
  std::vector<int32_t> sample;
  for (size_t q = 0; q < count; ++q) {
    const size_t at = position_of(q);
    sample.push_back(set.rows[set.landmarks.empty() ? at : static_cast<size_t>(set.landmarks[at])]);
  }
  const Matrix values = set.basis->values(*set.data.x, sample, context);

  double lowest = INFINITY, highest = -INFINITY;
  size_t lonely = 0;
  for (size_t q = 0; q < count; ++q) {
    double nearest = 0;
    for (size_t i = 0; i < size; ++i) {
      lowest = std::min(lowest, values(i, q));
      highest = std::max(highest, values(i, q));
      if (i != position_of(q)) nearest = std::max(nearest, std::abs(values(i, q)));
    }
    lonely += nearest < kFaintLikeness * values(position_of(q), q);
  }
  if (2 * lonely > count) return KernelFlaw::identity;
  const bool is_flat = highest - lowest <= kFlatSpread * std::abs(highest);
  return is_flat ? KernelFlaw::constant : KernelFlaw::none;
}

}  // namespace

KernelFlaw find_flaw(const TrainingSet& set, Context& context) {
  if (!set.basis) return KernelFlaw::none;
  const KernelFlaw flaw = flaw_of_sample(set, context);
  const bool is_even = set.data.scale == Scale::relevance;
  return flaw == KernelFlaw::none && !is_even && has_drowned_column(set) ? KernelFlaw::lopsided
                                                                         : flaw;
}

}  // namespace gensvm_pcp::gensvm
