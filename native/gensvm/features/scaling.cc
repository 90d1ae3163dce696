#include "gensvm/features/scaling.h"

#include <cmath>

namespace gensvm_pcp::gensvm {
namespace {

// Values this near, as a share of their size, differ by what a long sum or 15 printed digits lose.
constexpr double kRoundingSpread = 0x1p-44;

// Calls visit(block, column, value) for every stored entry.
template <typename Visit>
void for_each_entry(const Rows& x, RowList rows, const Blocks& blocks, Context& context,
                    const Visit& visit) {
  context.parallel_for(blocks.count(), [&](size_t block) {
    for (size_t position = blocks.begin(block); position < blocks.end(block); ++position) {
      if (position % 1024 == 0) context.check_stop();
      const Entries row = x.entries(rows[position]);
      if (row.columns == nullptr) {
        for (size_t f = 0; f < row.count; ++f) visit(block, f, row.values[f]);
      } else {
        for (size_t e = 0; e < row.count; ++e) visit(block, row.column(e), row.values[e]);
      }
    }
  });
}

double column_sum(const Matrix& by_block, size_t column) {
  double sum = 0;
  for (size_t block = 0; block < by_block.rows(); ++block) sum += by_block(block, column);
  return sum;
}

double safe_inverse(double size) { return size >= 1e-300 ? 1 / size : 1; }

}  // namespace

ColumnSummary summarize_columns(const Rows& x, RowList rows, Context& context) {
  const size_t columns = x.columns();
  const double count = static_cast<double>(rows.count);
  const Blocks blocks(rows.count, 16 * x.entries_per_row(), columns > 10000 ? 1 : 16);
  // A row per block.
  Matrix means = Matrix::with_padding(blocks.count(), columns);
  Matrix lowest = means, highest = means, stored = means, squares = means;
  lowest.fill(INFINITY);
  highest.fill(-INFINITY);
  for_each_entry(x, rows, blocks, context,
                 [&, share = 1 / count](size_t b, size_t f, double value) {
                   means(b, f) += share * value;
                   lowest(b, f) = std::min(lowest(b, f), value);
                   highest(b, f) = std::max(highest(b, f), value);
                   stored(b, f) += 1;
                 });

  // Squares are taken in units of the largest size, where they cannot overflow.
  ColumnSummary summary{Vector(columns), Vector(columns), Vector(columns), Vector(columns),
                        Vector(columns)};
  Vector inverse_sizes(columns), zeros(columns);
  for (size_t f = 0; f < columns; ++f) {
    zeros[f] = count - column_sum(stored, f);
    double low = zeros[f] > 0 ? 0 : INFINITY, high = -low;
    for (size_t b = 0; b < blocks.count(); ++b) {
      low = std::min(low, lowest(b, f));
      high = std::max(high, highest(b, f));
    }
    summary.largest_sizes[f] = std::max(-low, high);
    summary.lowest[f] = low;
    const bool is_constant = high - low <= kRoundingSpread * summary.largest_sizes[f];
    summary.means[f] = is_constant ? low : column_sum(means, f);
    summary.ranges[f] = is_constant ? 0 : high - low;
    inverse_sizes[f] = safe_inverse(summary.largest_sizes[f]);
  }
  for_each_entry(x, rows, blocks, context, [&](size_t b, size_t f, double value) {
    const double deviation = (value - summary.means[f]) * inverse_sizes[f];
    squares(b, f) += deviation * deviation;
  });
  for (size_t f = 0; f < columns; ++f) {
    if (summary.ranges[f] == 0) continue;
    const double of_zero = summary.means[f] * inverse_sizes[f];
    const double total = column_sum(squares, f) + zeros[f] * of_zero * of_zero;
    summary.deviations[f] = std::sqrt(total / count) / inverse_sizes[f];
  }
  return summary;
}

Scaling learn_scaling(Scale scale, const ColumnSummary& columns) {
  if (scale == Scale::relevance) scale = Scale::standard;
  const size_t count = columns.means.size();
  Scaling scaling{scale == Scale::standard ? columns.means : Vector(count), Vector(count, 1)};
  if (scale == Scale::none) return scaling;
  const Vector& sizes = scale == Scale::standard ? columns.deviations : columns.largest_sizes;
  std::transform(sizes.begin(), sizes.end(), scaling.factors.begin(), safe_inverse);
  for (size_t f = 0; f < count && scale == Scale::standard; ++f) {
    // A kernel would take the rounding of a large constant for a distance.
    if (columns.ranges[f] == 0) scaling.factors[f] = 1 / std::max(1.0, columns.largest_sizes[f]);
  }
  return scaling;
}

double variance_of_entries(const ColumnSummary& columns, const Scaling& scaling) {
  const size_t count = columns.means.size();
  const auto mean_of = [&](size_t f) {
    return (columns.means[f] - scaling.offsets[f]) * scaling.factors[f];
  };
  double sum = 0, squares = 0;
  for (size_t f = 0; f < count; ++f) sum += mean_of(f);
  for (size_t f = 0; f < count; ++f) {
    const double within = columns.deviations[f] * scaling.factors[f];
    const double between = mean_of(f) - sum / static_cast<double>(count);
    squares += within * within + between * between;
  }
  return squares / static_cast<double>(count);
}

double mean_distance(const Rows& x, RowList rows, const Vector& factors) {
  const size_t pairs = std::min<size_t>(rows.count, 512);
  Vector difference(x.columns());
  double sum = 0;
  for (size_t pair = 0; pair < pairs; ++pair) {
    const size_t first = pair * rows.count / pairs;
    // A partner from anywhere, whatever the rows are sorted by.
    const size_t step =
        1 + static_cast<size_t>(std::fmod(0.618034 * static_cast<double>(pair + 1), 1) *
                                static_cast<double>(rows.count - 1));
    const Entries a = x.entries(rows[first]), b = x.entries(rows[(first + step) % rows.count]);
    for (size_t e = 0; e < a.count; ++e) difference[a.column(e)] = a.values[e];
    for (size_t e = 0; e < b.count; ++e) difference[b.column(e)] -= b.values[e];
    for (const Entries& row : {a, b}) {
      for (size_t e = 0; e < row.count; ++e) {
        sum += std::abs(difference[row.column(e)] * factors[row.column(e)]);
        difference[row.column(e)] = 0;
      }
    }
  }
  return sum / static_cast<double>(pairs);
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
