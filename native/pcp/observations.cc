#include "pcp/observations.h"

#include <cmath>

namespace gensvm_pcp::pcp {
namespace {

constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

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

Observations Observations::without(const std::vector<size_t>& hidden, Context& context) const {
  if (hidden.empty()) return *this;
  const auto hide = [&](const Entries<double>& whole) {
    Entries<double> part(layout_);
    layout_.for_each_range(context, [&](size_t begin, size_t end) {
      std::copy(whole.data() + begin, whole.data() + end, part.data() + begin);
    });
    for (const size_t position : hidden) part[position] = kMissing;
    return part;
  };
  Observations rest = *this;
  const bool has_limits = low_.data() != value_.data();
  rest.value_ = hide(value_);
  rest.low_ = has_limits ? hide(low_) : rest.value_;
  rest.high_ = has_limits ? hide(high_) : rest.value_;
  rest.measure(context);
  return rest;
}

}  // namespace gensvm_pcp::pcp
