#pragma once

#include <vector>

#include "pcp/data/layout.h"
#include "pcp/screening/extremes.h"

namespace gensvm_pcp::pcp {

// What is known of each entry. It equals `value`, which is NaN where it is missing; but if `high`
// is greater, it is below that limit of detection, and lies anywhere from 0 to there.
struct Bounds {
  const double *value, *high;

  bool has_limits() const { return high != value; }
};

// A data matrix as the solvers see it: packed, and divided by a power of two that brings it near 1.
// Its extreme entries are missing from it, and listed apart.
class Observations {
 public:
  // NaN in `data` is missing. `lod` is empty, one entry, one row, or the shape of `data`.
  Observations(ConstMatrixView data, ConstMatrixView lod, Context& context);

  // The same matrix with the entries at these positions missing.
  Observations without(const std::vector<size_t>& hidden, Context& context) const;

  // The same matrix in the unit of its largest entry, with each entry cut to `bits` binary digits.
  // All its multiples give the same numbers, but for a rare entry on the edge of a digit.
  Observations coarsened(int bits, Context& context) const;

  // The same matrix, with the same unit and measures, and with stand-ins for its extreme entries.
  Observations with_stand_ins(Context& context) const;
  // The matrix as it was given, in the unit of its largest entry. None of its entries is apart.
  Observations with_extremes(Context& context) const;

  const Layout& layout() const { return layout_; }
  Bounds bounds() const { return {value_.data(), high_.data()}; }
  // What a solver's numbers are multiplied by to give the caller's.
  double unit() const { return unit_; }
  double observed() const { return observed_; }
  // These two take a code for "below the limit" as the nearest value that it allows.
  double root_mean_square() const { return root_mean_square_; }
  double mean_size() const { return mean_size_; }

  // In the caller's unit.
  const Screening& screening() const { return screening_; }
  const std::vector<Spike>& extremes() const { return screening_.extremes; }
  size_t position(const Spike& entry) const { return layout_.position(entry.row, entry.column); }
  // A value of the entry's sign that is beyond any L, yet small enough to compute with.
  double stand_in(const Spike& entry) const;

 private:
  void censor(ConstMatrixView lod, double largest, Context& context);
  void put(size_t position, double value) { value_[position] = high_[position] = value; }
  void measure(Context& context);
  // A copy whose values and limits each went through convert(entry).
  template <typename Convert>
  Observations converted(const Convert& convert, Context& context) const;

  Layout layout_;
  Screening screening_;
  double unit_, observed_ = 0, root_mean_square_ = 0, mean_size_ = 0;
  Entries<double> value_, high_;
};

// A power of two near the largest entry in size. Passes over NaN, and refuses infinity.
double unit_of(ConstMatrixView matrix, Context& context);

}  // namespace gensvm_pcp::pcp
