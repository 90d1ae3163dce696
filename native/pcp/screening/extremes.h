#pragma once

#include <optional>
#include <vector>

#include "pcp/screening/peak.h"

// Finds the entries that dwarf the rest of a matrix, such as a file format's fill value. No scale
// or tolerance may follow them.
namespace gensvm_pcp::pcp {

struct Spike {
  size_t row, column;
  double value, expected_size;
};

struct Screening {
  // Each list has its largest entry first. The second has only the largest of the other spikes.
  std::vector<Spike> extremes, spikes;
  // Of the entries that are neither extreme nor below their limit.
  Peak peak;
  // A column whose ordinary entries are so large that the other columns would not count in a rank.
  std::optional<size_t> dominant_column;
  // How many entries would be extreme, did they not lie in blocks as patterns do.
  size_t in_blocks = 0;
};

// NaN in `data` is missing, and infinity is refused. `lod` is empty, one entry, one row, or the
// shape of `data`; an entry below its limit is never extreme.
Screening screen(ConstMatrixView data, ConstMatrixView lod, Context& context);

// One column, judged alone.
struct ColumnScreening {
  // The size beyond which a value is extreme beside the others.
  double limit;
  // Of the values within it.
  Peak peak;
};
ColumnScreening screen_column(const double* values, size_t count);

}  // namespace gensvm_pcp::pcp
