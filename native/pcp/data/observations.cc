#include "pcp/data/observations.h"

#include <cmath>
#include <cstring>

namespace gensvm_pcp::pcp {
namespace {

constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();
constexpr int kFractionBits = 52;

double round_to_bits(double value, int bits) {
  if (std::isnan(value)) return value;
  const uint64_t last_kept = uint64_t{1} << (kFractionBits - bits);
  uint64_t pattern;
  std::memcpy(&pattern, &value, sizeof value);
  pattern = (pattern + last_kept / 2) & ~(last_kept - 1);
  std::memcpy(&value, &pattern, sizeof value);
  return value;
}

}  // namespace

double unit_of(ConstMatrixView matrix, Context& context) {
  const Blocks blocks(matrix.rows, 24.0 * static_cast<double>(matrix.columns));
  std::vector<double> largest(blocks.count());
  context.parallel_for(blocks.count(), [&](size_t block) {
    double size = 0;
    for (size_t i = blocks.begin(block); i < blocks.end(block); ++i) {
      for (size_t j = 0; j < matrix.columns; ++j) size = std::max(size, std::abs(matrix(i, j)));
    }
    largest[block] = size;
  });
  const double size = *std::max_element(largest.begin(), largest.end());
  require(std::isfinite(size), "a matrix must not hold an infinite value");
  return size == 0 ? 1 : std::ldexp(1, std::max(std::ilogb(size), -1000));
}

Observations::Observations(ConstMatrixView data, ConstMatrixView lod, Context& context)
    : layout_(data.rows, data.columns),
      unit_(unit_of(data, context)),
      value_(layout_),
      low_(value_),
      high_(value_) {
  layout_.pack(data, 1 / unit_, kMissing, value_.data(), context);
  if (lod.rows * lod.columns > 0) censor(lod, context);
  measure(context);
}

void Observations::censor(ConstMatrixView lod, Context& context) {
  const bool is_row = lod.rows == 1 && (lod.columns == 1 || lod.columns == layout_.columns());
  require(is_row || (lod.rows == layout_.rows() && lod.columns == layout_.columns()),
          "lod must have one entry, one for each column, or the shape of the matrix");
  low_ = Entries<double>(layout_);
  high_ = Entries<double>(layout_);
  layout_.pack(lod, 1 / unit_, kMissing, high_.data(), context);
  layout_.for_each_range(context, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      const bool is_censored = value_[i] < high_[i];
      require(!is_censored || high_[i] >= 0, "lod must be at least 0");
      low_[i] = is_censored ? 0 : value_[i];
      high_[i] = is_censored ? high_[i] : value_[i];
    }
  });
}

void Observations::measure(Context& context) {
  const Bounds known = bounds();
  const auto [count, sizes, squares] = layout_.sum_ranges(context, [&](size_t begin, size_t end) {
    std::array<double, 3> sums{};
    for (size_t i = begin; i < end; ++i) {
      const double size = std::abs(std::max(known.low[i], known.value[i]));
      const double counted = std::max(0.0, size);
      Layout::add_to(sums, {static_cast<double>(size >= 0), counted, counted * counted});
    }
    return sums;
  });
  require(count > 0, "a matrix must have an observed entry");
  observed_ = count;
  mean_size_ = sizes / count;
  root_mean_square_ = std::sqrt(squares / count);
}

template <typename Convert>
Observations Observations::converted(const Convert& convert, Context& context) const {
  const auto make = [&](const Entries<double>& from) {
    Entries<double> to(layout_);
    convert(from.data(), to.data());
    return to;
  };
  Observations result = *this;
  const bool has_limits = low_.data() != value_.data();
  result.value_ = make(value_);
  result.low_ = has_limits ? make(low_) : result.value_;
  result.high_ = has_limits ? make(high_) : result.value_;
  result.measure(context);
  return result;
}

Observations Observations::without(const std::vector<size_t>& hidden, Context& context) const {
  const auto hide = [&](const double* from, double* to) {
    layout_.for_each_range(context, [&](size_t begin, size_t end) {
      std::copy(from + begin, from + end, to + begin);
    });
    for (const size_t position : hidden) to[position] = kMissing;
  };
  return hidden.empty() ? *this : converted(hide, context);
}

Observations Observations::coarsened(int bits, Context& context) const {
  double largest = 0;
  for (size_t i = 0; i < layout_.size(); ++i) {
    largest = std::max(largest, std::abs(std::max(low_[i], value_[i])));
  }
  if (largest == 0 || bits >= kFractionBits) return *this;
  const auto coarsen = [&](const double* from, double* to) {
    layout_.for_each_range(context, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) to[i] = round_to_bits(from[i] / largest, bits);
    });
  };
  Observations result = converted(coarsen, context);
  result.unit_ *= largest;
  return result;
}

}  // namespace gensvm_pcp::pcp
