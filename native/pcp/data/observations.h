#pragma once

#include <cstdint>
#include <vector>

#include "pcp/data/layout.h"

namespace gensvm_pcp::pcp {

// What is known of each entry: that it lies from `low` to `high`. Both are NaN where it is missing,
// and both equal `value` unless that is below its limit of detection.
struct Bounds {
  const double *value, *low, *high;
};

// A data matrix as the solvers see it: packed, and divided by a power of two that brings it near 1.
class Observations {
 public:
  // NaN in `data` is missing. `lod` is empty, one entry, one row, or the shape of `data`.
  Observations(ConstMatrixView data, ConstMatrixView lod, Context& context);

  // The same matrix with the entries at these positions missing.
  Observations without(const std::vector<size_t>& hidden, Context& context) const;

  // The same matrix in the unit of its largest entry, with each entry cut to `bits` binary digits.
  // All its multiples give the same numbers, but for a rare entry on the edge of a digit.
  Observations coarsened(int bits, Context& context) const;

  const Layout& layout() const { return layout_; }
  Bounds bounds() const { return {value_.data(), low_.data(), high_.data()}; }
  // What a solver's numbers are multiplied by to give the caller's.
  double unit() const { return unit_; }
  double observed() const { return observed_; }
  // These two take a code for "below the limit" as the nearest value that it allows.
  double root_mean_square() const { return root_mean_square_; }
  double mean_size() const { return mean_size_; }

 private:
  void censor(ConstMatrixView lod, Context& context);
  void measure(Context& context);
  // A copy whose values and bounds each went through convert(from, to).
  template <typename Convert>
  Observations converted(const Convert& convert, Context& context) const;

  Layout layout_;
  double unit_, observed_ = 0, root_mean_square_ = 0, mean_size_ = 0;
  Entries<double> value_, low_, high_;
};

// A power of two near the largest entry in size. Passes over NaN, and refuses infinity.
double unit_of(ConstMatrixView matrix, Context& context);

}  // namespace gensvm_pcp::pcp
