#pragma once

#include <vector>

#include "core/context.h"
#include "patterns/least_squares.h"
#include "patterns/model.h"

namespace gensvm_pcp::patterns {

// What a fit makes of one measurement.
struct Entry {
  enum class Role { missing, below_limit, ordinary, event };

  Role role = Role::missing;
  // The measurement, or its limit if it lies below that.
  double value = 0;
  double expected = 0;
  // Its precision in the fit, and the share of `expected` that it decides itself.
  double weight = 0, leverage = 0;
  // Its distance from what the sample's other entries predict, in standard deviations.
  double size = 0;
  int times_flagged = 0;
};

// Finds the sources' strengths in one sample, by weighted least squares without its events.
class SampleFit {
 public:
  SampleFit(const Sources& sources, const Noise& noise);

  // Returns false if nothing is observed in that row.
  bool fit(const Samples& samples, size_t row);

  const Vector& strengths() const { return strengths_; }
  const std::vector<Entry>& entries() const { return entries_; }

 private:
  bool read(const Samples& samples, size_t row);
  void predict();
  void refit(bool is_cautious);
  void measure_sizes();
  bool revise_events();
  // Over 1 for an event.
  double excess(double size) const { return size > 0 ? size / noise_.above : -size / noise_.below; }

  const Sources& sources_;
  const Noise& noise_;
  // Columns × sources.
  Matrix terms_;
  LeastSquares system_;
  Vector strengths_;
  std::vector<Entry> entries_;
};

// Fits every row that has an observed entry, on the context's threads.
void fit_each(const Samples& samples, const Sources& sources, const Noise& noise, Context& context,
              FunctionRef<void(size_t row, const SampleFit&)> use);

}  // namespace gensvm_pcp::patterns
