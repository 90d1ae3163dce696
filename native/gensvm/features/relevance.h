#pragma once

#include "gensvm/features/scaling.h"

// The scale `relevance`: logarithms of skewed columns, and weights by what each says of the label.
namespace gensvm_pcp::gensvm {

// For each column, where its logarithm bends, or 0 if it is not skewed.
Vector find_knees(const Dataset& data, RowList rows, Context& context);

// A copy in which x has become ±ln(1 + |x| / knee) wherever there is a knee. Zeros stay zeros.
std::unique_ptr<Rows> take_logarithms(const Rows& x, const Vector& knees, Context& context);

// Multiplies the factors by the weights, of which those of useless columns are 0. Two rows then lie
// as far apart on average as there are columns.
void weigh_by_relevance(const Dataset& data, RowList rows, Scaling& scaling, Context& context);

}  // namespace gensvm_pcp::gensvm
