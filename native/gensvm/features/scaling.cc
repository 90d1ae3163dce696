#include "gensvm/features/scaling.h"

#include <cmath>

namespace gensvm_pcp::gensvm {
namespace {

// Calls visit(column, value) for every stored entry.
template <typename Visit>
void for_each_entry(const Rows& x, RowList rows, const Context& context, const Visit& visit) {
  for (size_t position = 0; position < rows.count; ++position) {
    if (position % 1024 == 0) context.check_stop();
    const Entries row = x.entries(rows[position]);
    if (row.columns == nullptr) {
      for (size_t f = 0; f < row.count; ++f) visit(f, row.values[f]);
    } else {
      for (size_t e = 0; e < row.count; ++e) visit(row.column(e), row.values[e]);
    }
  }
}

double safe_inverse(double size) { return size >= 1e-300 ? 1 / size : 1; }

}  // namespace

ColumnSummary summarize_columns(const Rows& x, RowList rows, const Context& context) {
  const size_t columns = x.columns();
  const double count = static_cast<double>(rows.count);
  ColumnSummary summary{Vector(columns), Vector(columns), Vector(columns)};
  Vector lowest(columns, INFINITY), highest(columns, -INFINITY), stored(columns);
  for_each_entry(x, rows, context, [&, share = 1 / count](size_t f, double value) {
    summary.means[f] += share * value;
    lowest[f] = std::min(lowest[f], value);
    highest[f] = std::max(highest[f], value);
    stored[f] += 1;
  });

  // Squares are taken in units of the largest size, where they cannot overflow.
  Vector inverse_sizes(columns);
  for (size_t f = 0; f < columns; ++f) {
    if (stored[f] < count) {
      lowest[f] = std::min(lowest[f], 0.0);
      highest[f] = std::max(highest[f], 0.0);
    }
    if (lowest[f] == highest[f]) summary.means[f] = lowest[f];
    summary.largest_sizes[f] = std::max(-lowest[f], highest[f]);
    inverse_sizes[f] = safe_inverse(summary.largest_sizes[f]);
  }
  for_each_entry(x, rows, context, [&](size_t f, double value) {
    const double deviation = (value - summary.means[f]) * inverse_sizes[f];
    summary.deviations[f] += deviation * deviation;
  });
  for (size_t f = 0; f < columns; ++f) {
    const double of_zero = summary.means[f] * inverse_sizes[f];
    const double squares = summary.deviations[f] + (count - stored[f]) * of_zero * of_zero;
    summary.deviations[f] = std::sqrt(squares / count) / inverse_sizes[f];
  }
  return summary;
}

Scaling learn_scaling(Scale scale, const ColumnSummary& columns) {
  const size_t count = columns.means.size();
  Scaling scaling{scale == Scale::standard ? columns.means : Vector(count), Vector(count, 1)};
  if (scale == Scale::none) return scaling;
  const Vector& sizes = scale == Scale::standard ? columns.deviations : columns.largest_sizes;
  std::transform(sizes.begin(), sizes.end(), scaling.factors.begin(), safe_inverse);
  return scaling;
}

void write_scaled(const Entries& row, const Vector& centre, const Vector& factors, double* to,
                  size_t stride) {
  const bool is_dense = row.columns == nullptr && row.count > 0;
  for (size_t f = 0; f < factors.size(); ++f) {
    to[f * stride] = ((is_dense ? row.values[f] : 0) - centre[f]) * factors[f];
  }
  for (size_t e = 0; !is_dense && e < row.count; ++e) {
    const size_t f = row.column(e);
    to[f * stride] = (row.values[e] - centre[f]) * factors[f];
  }
}

}  // namespace gensvm_pcp::gensvm
