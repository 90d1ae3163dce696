#pragma once

#include "gensvm/problem.h"

namespace gensvm_pcp::gensvm {

struct ColumnSummary {
  Vector means, deviations, largest_sizes, ranges, lowest;
};

// A column that is constant within rounding gets one of its values as the mean, and a deviation and
// a range of exactly 0.
ColumnSummary summarize_columns(const Rows& x, RowList rows, Context& context);

// A model sees feature f as (x − offsets[f]) · factors[f].
struct Scaling {
  Vector offsets, factors;
};

Scaling learn_scaling(Scale scale, const ColumnSummary& columns);

// Of all entries of the scaled rows, about their one mean.
double variance_of_entries(const ColumnSummary& columns, const Scaling& scaling);

// Of the sums of the sizes of the scaled differences, over a sample of pairs of rows.
double mean_distance(const Rows& x, RowList rows, const Vector& factors);

// Writes (x − centre) · factors for one row, dense or sparse, to every `stride`-th place of `to`.
void write_scaled(const Entries& row, const Vector& centre, const Vector& factors, double* to,
                  size_t stride = 1);

}  // namespace gensvm_pcp::gensvm
