#include "pcp/screening/extremes.h"

#include <algorithm>
#include <cmath>

namespace gensvm_pcp::pcp {
namespace {

// The inverse of the share of the largest singular value that counts towards a rank.
constexpr double kDominantRatio = 1e4;
constexpr size_t kListedSpikes = 64;
// Fewer extreme entries than this, or than one in so many, are never taken for patterns.
constexpr size_t kFewestInBlocks = 24, kOneInBlocks = 20;
// Scattered entries close a share of their rectangles equal to their density, which is under half.
constexpr double kClosedInBlocks = 0.6;

Peak find_peak(const Sizes& sizes, Context& context) {
  const ConstMatrixView data = sizes.data();
  const Blocks blocks(data.rows, 24.0 * static_cast<double>(data.columns));
  std::vector<Peak> peaks(blocks.count());
  context.parallel_for(blocks.count(), [&](size_t block) {
    Peak peak;
    for (size_t i = blocks.begin(block); i < blocks.end(block); ++i) {
      for (size_t j = 0; j < data.columns; ++j) {
        if (std::abs(data(i, j)) > peak.runner_up() && sizes(i, j) > 0) peak.add(data(i, j));
      }
    }
    peaks[block] = peak;
  });
  Peak whole;
  for (const Peak& peak : peaks) whole.add(peak);
  require(std::isfinite(whole.size()), "a matrix must not hold an infinite value");
  return whole;
}

// Sorts, and keeps the `count` largest.
void keep_largest(std::vector<Spike>& entries, size_t count) {
  const auto is_larger = [](const Spike& a, const Spike& b) {
    return std::abs(a.value) > std::abs(b.value);
  };
  std::stable_sort(entries.begin(), entries.end(), is_larger);
  entries.resize(std::min(entries.size(), count));
}

// A column may be in any unit. A row is a sample, which may be strong, but not without bound.
Screening find_spikes(const Sizes& sizes, double ordinary, Context& context) {
  const ConstMatrixView data = sizes.data();
  std::vector<double> columns(data.columns);
  for (size_t j = 0; j < data.columns; ++j)
    columns[j] = std::max(ordinary, sizes.ordinary_in_column(j));
  Screening found;
  const auto greatest = std::max_element(columns.begin(), columns.end());
  if (*greatest > kDominantRatio * ordinary) {
    found.dominant_column = static_cast<size_t>(greatest - columns.begin());
  }
  double least_listed = 0;
  for (size_t i = 0; i < data.rows; ++i) {
    if (i % 1024 == 0) context.check_stop();
    double strength = 0;
    for (size_t j = 0; j < data.columns; ++j) {
      const double size = sizes(i, j);
      if (size > kSpikeRatio * columns[j] &&
          (size > least_listed || size > kExtremeRatio * columns[j])) {
        if (strength == 0)
          strength = std::clamp(sizes.ordinary_in_row(i) / ordinary, 1.0, kExtremeRatio);
        const Spike entry{i, j, data(i, j), columns[j] * strength};
        if (size > kExtremeRatio * entry.expected_size) {
          found.extremes.push_back(entry);
          continue;
        }
        if (size > kSpikeRatio * entry.expected_size) found.spikes.push_back(entry);
      }
      if (size > found.peak.runner_up()) found.peak.add(data(i, j));
    }
    if (found.spikes.size() < 2 * kListedSpikes) continue;
    keep_largest(found.spikes, kListedSpikes);
    least_listed = std::abs(found.spikes.back().value);
  }
  keep_largest(found.extremes, found.extremes.size());
  keep_largest(found.spikes, kListedSpikes);
  return found;
}

// Whether the next large entries in this one's row and column have a large fourth corner. A value
// that repeats down its column is a code, and closes nothing.
bool closes_rectangle(const Sizes& sizes, const Spike& entry) {
  const ConstMatrixView data = sizes.data();
  const auto is_large = [&](size_t i, size_t j) {
    return sizes(i, j) > kSpikeRatio * entry.expected_size;
  };
  size_t i = entry.row, j = entry.column;
  do i = (i + 1) % data.rows;
  while (!is_large(i, entry.column));
  do j = (j + 1) % data.columns;
  while (!is_large(entry.row, j));
  return j != entry.column && data(i, entry.column) != entry.value && is_large(i, j);
}

// Where sources are mostly absent and the noise is faint, the signal itself dwarfs most entries.
bool lie_in_blocks(const Sizes& sizes, const std::vector<Spike>& entries) {
  const size_t all = sizes.data().rows * sizes.data().columns;
  if (entries.size() < std::max(kFewestInBlocks, all / kOneInBlocks)) return false;
  double tried = 0, closed = 0;
  visit_sample(entries.size(), [&](size_t at) {
    ++tried;
    closed += closes_rectangle(sizes, entries[at]);
  });
  return closed > kClosedInBlocks * tried;
}

}  // namespace

Screening screen(ConstMatrixView data, ConstMatrixView lod, Context& context) {
  const Sizes sizes(data, lod);
  const Peak peak = find_peak(sizes, context);
  const double ordinary = sizes.ordinary();
  if (ordinary == 0 || peak.size() <= kSpikeRatio * ordinary) return {{}, {}, peak, {}};

  Screening found = find_spikes(sizes, ordinary, context);
  if (!lie_in_blocks(sizes, found.extremes)) return found;
  const size_t count = found.extremes.size();
  found = find_spikes(sizes, std::abs(found.extremes[count / 2].value), context);
  found.in_blocks = count - found.extremes.size();
  return found;
}

ColumnScreening screen_column(const double* values, size_t count) {
  const double ordinary = Sizes({values, count, 1, 1}, {}).ordinary();
  ColumnScreening found{ordinary > 0 ? kExtremeRatio * ordinary : HUGE_VAL, {}};
  for (size_t i = 0; i < count; ++i) {
    const double size = std::abs(values[i]);
    if (size > found.peak.runner_up() && size <= found.limit) found.peak.add(values[i]);
  }
  return found;
}

}  // namespace gensvm_pcp::pcp
