#include "patterns/explain.h"

#include <cmath>

#include "patterns/sample_fit.h"

namespace gensvm_pcp::patterns {

Breakdown explain(const Samples& samples, const Sources& sources, const Noise& noise,
                  Context& context) {
  const size_t rows = samples.values.rows(), columns = samples.values.columns();
  Breakdown found{Matrix(rows, sources.profiles.rows()), {}, {}};
  found.strengths.fill(std::numeric_limits<double>::quiet_NaN());
  Matrix sizes(rows, columns);
  fit_each(samples, sources, noise, context, [&](size_t row, const SampleFit& fit) {
    for (size_t k = 0; k < fit.strengths().size(); ++k) {
      found.strengths(row, k) = fit.strengths()[k];
      if (std::isfinite(fit.strengths()[k])) continue;
      throw NumericError("a sample's strengths overflowed; check the units of its values");
    }
    for (size_t j = 0; j < columns; ++j) {
      const Entry& entry = fit.entries()[j];
      if (entry.role == Entry::Role::event) sizes(row, j) = std::abs(entry.size);
    }
  });
  for (size_t at = 0; at < sizes.size(); ++at) {
    if (sizes.data()[at] == 0) continue;
    found.events.push_back(static_cast<int32_t>(at));
    found.sizes.push_back(sizes.data()[at]);
  }
  return found;
}

}  // namespace gensvm_pcp::patterns
