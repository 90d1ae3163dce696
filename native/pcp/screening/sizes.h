#pragma once

#include <cmath>

#include "core/context.h"
#include "core/matrix.h"

namespace gensvm_pcp::pcp {

// Against the size that an entry's column and row lead one to expect: beyond the first it is a
// spike, which belongs in S, and beyond the second it is extreme.
inline constexpr double kSpikeRatio = 20, kExtremeRatio = 1e3;

inline constexpr size_t kSampleSize = 512;

// Calls visit(index) on each index below `count`, or on an even sample of them if they are many.
template <typename Visit>
void visit_sample(size_t count, const Visit& visit) {
  // Steps of the golden ratio fall in with no period of the data.
  constexpr double kGolden = 0.6180339887498949;
  double place = 0;
  for (size_t i = 0; i < std::min(count, kSampleSize); ++i) {
    place += place + kGolden < 1 ? kGolden : kGolden - 1;
    visit(count <= kSampleSize ? i : static_cast<size_t>(place * static_cast<double>(count)));
  }
}

// The size of each entry: 0 where it is missing or below its limit.
class Sizes {
 public:
  // `lod` is empty, one entry, one row, or the shape of `data`.
  Sizes(ConstMatrixView data, ConstMatrixView lod);

  ConstMatrixView data() const { return data_; }

  double operator()(size_t i, size_t j) const {
    const double value = data_(i, j);
    const bool has_limits = lod_.rows * lod_.columns > 0;
    if (has_limits && value < lod_(lod_.rows == 1 ? 0 : i, lod_.columns == 1 ? 0 : j)) return 0;
    return std::max(0.0, std::abs(value));
  }

  // The ninth decile of the sizes that are neither 0 nor extreme beside their median. So nearly
  // half may be extreme. It is 0 if there are too few to tell.
  double ordinary() const;
  double ordinary_in_row(size_t i) const;
  double ordinary_in_column(size_t j) const;

 private:
  ConstMatrixView data_, lod_;
};

}  // namespace gensvm_pcp::pcp
