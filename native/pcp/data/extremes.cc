#include "pcp/data/extremes.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gensvm_pcp::pcp {
namespace {

// The inverse of the share of the largest singular value that counts towards a rank.
constexpr double kDominantRatio = 1e4;
constexpr size_t kListedSpikes = 64;

// The size of each entry: 0 where it is missing or below its limit.
class Sizes {
 public:
  Sizes(ConstMatrixView data, ConstMatrixView lod) : data_(data), lod_(lod) {
    const bool is_row = lod.rows == 1 && (lod.columns == 1 || lod.columns == data.columns);
    require(lod.rows * lod.columns == 0 || is_row ||
                (lod.rows == data.rows && lod.columns == data.columns),
            "lod must have one entry, one for each column, or the shape of the matrix");
  }

  double operator()(size_t i, size_t j) const {
    const double value = data_(i, j);
    const bool has_limits = lod_.rows * lod_.columns > 0;
    if (has_limits && value < lod_(lod_.rows == 1 ? 0 : i, lod_.columns == 1 ? 0 : j)) return 0;
    return std::max(0.0, std::abs(value));
  }

  double largest_in_rows(size_t begin, size_t end) const {
    // Several maxima in turn, so that none waits for another.
    std::array<double, 4> largest{};
    for (size_t i = begin; i < end; ++i) {
      size_t j = 0;
      for (; j + largest.size() <= data_.columns; j += largest.size()) {
        for (size_t k = 0; k < largest.size(); ++k)
          largest[k] = std::max(largest[k], (*this)(i, j + k));
      }
      for (; j < data_.columns; ++j) largest[0] = std::max(largest[0], (*this)(i, j));
    }
    return *std::max_element(largest.begin(), largest.end());
  }

  double ordinary() const {
    return ordinary_of(data_.rows * data_.columns,
                       [&](size_t at) { return (*this)(at / data_.columns, at % data_.columns); });
  }
  double ordinary_in_row(size_t i) const {
    return ordinary_of(data_.columns, [&](size_t j) { return (*this)(i, j); });
  }
  double ordinary_in_column(size_t j) const {
    return ordinary_of(data_.rows, [&](size_t i) { return (*this)(i, j); });
  }

 private:
  static constexpr size_t kSample = 512, kFewest = 3;

  // The ninth decile of the sizes that are neither 0 nor extreme beside their median. So nearly
  // half may be extreme. It is 0 if there are too few to tell.
  static double ordinary_of(size_t count, FunctionRef<double(size_t)> size_at) {
    // Steps of the golden ratio fall in with no period of the data.
    constexpr double kGolden = 0.6180339887498949;
    std::array<double, kSample> sample;
    auto end = sample.begin();
    double place = 0;
    for (size_t i = 0; i < std::min(count, kSample); ++i) {
      place += place + kGolden < 1 ? kGolden : kGolden - 1;
      const auto at =
          count <= kSample ? i : static_cast<size_t>(place * static_cast<double>(count));
      if ((*end = size_at(at)) > 0) ++end;
    }
    if (end < sample.begin() + kFewest) return 0;
    const auto quantile = [&](double share) {
      const auto at = sample.begin() +
                      static_cast<ptrdiff_t>(share * static_cast<double>(end - sample.begin() - 1));
      std::nth_element(sample.begin(), at, end);
      return *at;
    };
    const double limit = kExtremeRatio * quantile(0.5);
    end = std::remove_if(sample.begin(), end, [=](double size) { return size > limit; });
    return quantile(0.9);
  }

  ConstMatrixView data_, lod_;
};

double find_largest(const Sizes& sizes, ConstMatrixView data, Context& context) {
  const Blocks blocks(data.rows, 24.0 * static_cast<double>(data.columns));
  std::vector<double> largest(blocks.count());
  context.parallel_for(blocks.count(), [&](size_t block) {
    largest[block] = sizes.largest_in_rows(blocks.begin(block), blocks.end(block));
  });
  const double size = *std::max_element(largest.begin(), largest.end());
  require(std::isfinite(size), "a matrix must not hold an infinite value");
  return size;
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
Screening find_spikes(const Sizes& sizes, ConstMatrixView data, double ordinary,
                      const std::vector<double>& columns, Context& context) {
  Screening found;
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
      found.largest = std::max(found.largest, size);
    }
    if (found.spikes.size() < 2 * kListedSpikes) continue;
    keep_largest(found.spikes, kListedSpikes);
    least_listed = std::abs(found.spikes.back().value);
  }
  keep_largest(found.extremes, found.extremes.size());
  keep_largest(found.spikes, kListedSpikes);
  return found;
}

}  // namespace

Screening screen(ConstMatrixView data, ConstMatrixView lod, Context& context) {
  const Sizes sizes(data, lod);
  const double largest = find_largest(sizes, data, context), ordinary = sizes.ordinary();
  if (ordinary == 0 || largest <= kSpikeRatio * ordinary) return {{}, {}, largest, {}};

  std::vector<double> columns(data.columns);
  for (size_t j = 0; j < data.columns; ++j)
    columns[j] = std::max(ordinary, sizes.ordinary_in_column(j));
  Screening found = find_spikes(sizes, data, ordinary, columns, context);
  const auto greatest = std::max_element(columns.begin(), columns.end());
  if (*greatest > kDominantRatio * ordinary) {
    found.dominant_column = static_cast<size_t>(greatest - columns.begin());
  }
  return found;
}

double extreme_limit(const double* values, size_t count) {
  const double ordinary = Sizes({values, count, 1, 1}, {}).ordinary();
  return ordinary > 0 ? kExtremeRatio * ordinary : HUGE_VAL;
}

}  // namespace gensvm_pcp::pcp
