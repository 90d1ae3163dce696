#include "pcp/data/observations.h"

#include <cmath>
#include <cstring>

#include "simd/target.h"

namespace gensvm_pcp::pcp {
namespace {

#define GENSVM_PCP_KERNELS "pcp/data/observations_kernels.h"
#include "simd/for_each_target.h"

constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();
constexpr int kFractionBits = 52;
// Against the size expected of an extreme entry.
constexpr double kStandInRatio = 100;

double unit_near(double size) {
  return size == 0 ? 1 : std::ldexp(1, std::max(std::ilogb(size), -1000));
}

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
  return unit_near(size);
}

Observations::Observations(ConstMatrixView data, ConstMatrixView lod, Context& context)
    : layout_(data.rows, data.columns),
      screening_(screen(data, lod, context)),
      unit_(screening_.peak.size() > 0 ? unit_near(screening_.peak.size())
                                       : unit_of(data, context)),
      value_(layout_),
      high_(value_) {
  layout_.pack(data, 1 / unit_, kMissing, value_.data(), context);
  if (lod.rows * lod.columns > 0) censor(lod, screening_.peak.size() / unit_, context);
  for (const Spike& entry : extremes()) put(position(entry), kMissing);
  measure(context);
}

void Observations::censor(ConstMatrixView lod, double largest, Context& context) {
  // A code that dwarfs every measurement says no more than 0 does, and would wreck every sum.
  const double largest_code = largest > 0 ? kExtremeRatio * largest : HUGE_VAL;
  high_ = Entries<double>(layout_);
  layout_.pack(lod, 1 / unit_, kMissing, high_.data(), context);
  layout_.for_each_range(context, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      const bool is_censored = value_[i] < high_[i];
      require(!is_censored || high_[i] >= 0, "lod must be at least 0");
      if (!is_censored) high_[i] = value_[i];
      if (is_censored && std::abs(value_[i]) > largest_code) value_[i] = 0;
    }
  });
}

void Observations::measure(Context& context) {
  const auto [count, sizes, squares] = layout_.sum_ranges(context, [&](size_t begin, size_t end) {
    return GENSVM_PCP_DISPATCH(add_up_sizes)(bounds(), begin, end);
  });
  require(count > 0 || !extremes().empty(), "a matrix must have an observed entry");
  observed_ = count;
  mean_size_ = sizes / std::max(count, 1.0);
  root_mean_square_ = std::sqrt(squares / std::max(count, 1.0));
}

template <typename Convert>
Observations Observations::converted(const Convert& convert, Context& context) const {
  const auto make = [&](const Entries<double>& from) {
    Entries<double> to(layout_);
    layout_.for_each_range(context, [&](size_t begin, size_t end) {
      std::transform(from.data() + begin, from.data() + end, to.data() + begin, convert);
    });
    return to;
  };
  Observations result = *this;
  result.value_ = make(value_);
  result.high_ = bounds().has_limits() ? make(high_) : result.value_;
  return result;
}

Observations Observations::without(const std::vector<size_t>& hidden, Context& context) const {
  if (hidden.empty()) return *this;
  Observations result = converted([](double entry) { return entry; }, context);
  // The extreme entries that stay are those whose mark outlives the hiding.
  for (const Spike& entry : extremes()) result.put(position(entry), 0);
  for (const size_t at : hidden) result.put(at, kMissing);
  result.screening_.extremes.clear();
  for (const Spike& entry : extremes()) {
    if (result.value_[position(entry)] == 0) result.screening_.extremes.push_back(entry);
    result.put(position(entry), kMissing);
  }
  result.measure(context);
  return result;
}

Observations Observations::coarsened(int bits, Context& context) const {
  double largest = 0;
  for (size_t i = 0; i < layout_.size(); ++i) {
    largest = std::max(largest, value_[i] < high_[i] ? value_[i] : std::abs(value_[i]));
  }
  if (largest == 0 || bits >= kFractionBits) return *this;
  Observations result =
      converted([=](double entry) { return round_to_bits(entry / largest, bits); }, context);
  result.unit_ *= largest;
  // Rounding may bring a value up to its limit, which must not make it a measurement.
  for (size_t i = 0; bounds().has_limits() && i < layout_.size(); ++i) {
    if (value_[i] < high_[i] && result.value_[i] == result.high_[i]) result.value_[i] = 0;
  }
  result.measure(context);
  return result;
}

double Observations::stand_in(const Spike& entry) const {
  return std::copysign(kStandInRatio * (entry.expected_size / unit_), entry.value);
}

Observations Observations::with_stand_ins(Context& context) const {
  if (extremes().empty()) return *this;
  Observations result = converted([](double entry) { return entry; }, context);
  for (const Spike& entry : extremes()) result.put(position(entry), stand_in(entry));
  return result;
}

Observations Observations::with_extremes(Context& context) const {
  double unit = unit_;
  for (const Spike& entry : extremes()) unit = std::max(unit, unit_near(std::abs(entry.value)));
  const int shift = std::ilogb(unit_) - std::ilogb(unit);
  Observations result = converted([=](double entry) { return std::ldexp(entry, shift); }, context);
  for (const Spike& entry : extremes()) result.put(position(entry), entry.value / unit);
  result.unit_ = unit;
  result.screening_.extremes.clear();
  result.measure(context);
  return result;
}

}  // namespace gensvm_pcp::pcp
