#pragma once

#include <optional>
#include <vector>

#include "core/context.h"
#include "core/matrix.h"

// Finds the entries that dwarf the rest of a matrix, such as a file format's fill value. No scale
// or tolerance may follow them.
namespace gensvm_pcp::pcp {

// Against the size that an entry's column and row lead one to expect: beyond the first it is a
// spike, which belongs in S, and beyond the second it is extreme.
inline constexpr double kSpikeRatio = 20, kExtremeRatio = 1e3;

struct Spike {
  size_t row, column;
  double value, expected_size;
};

struct Screening {
  // Each list has its largest entry first. The second has only the largest of the other spikes.
  std::vector<Spike> extremes, spikes;
  // The size of the largest entry that is neither extreme nor below its limit.
  double largest = 0;
  // A column whose ordinary entries are so large that the other columns would not count in a rank.
  std::optional<size_t> dominant_column;
};

// NaN in `data` is missing, and infinity is refused. `lod` is empty, one entry, one row, or the
// shape of `data`; an entry below its limit is never extreme.
Screening screen(ConstMatrixView data, ConstMatrixView lod, Context& context);

// The size beyond which one of these values is extreme beside the others.
double extreme_limit(const double* values, size_t count);

}  // namespace gensvm_pcp::pcp
