#pragma once

#include "gensvm/training_set.h"

// The V of a model that keeps only some training rows. After the translation it has a row per
// training row. Those of the kept rows are the weights on the features that a pivoted Cholesky
// factor of their kernel matrix gives, and the others are 0. So ‖W‖² is the penalty, as for any
// model, and V itself tells which rows were kept. Matrices here are transposed, as in fit.h.
namespace gensvm_pcp::gensvm {

// With a column per row of the basis, which was made of `rows`, after the translation.
Matrix coefficients_of(const Matrix& predictor, const KernelBasis& basis, const Rows& rows,
                       Context& context);

// With a column per training row, after the translation. Empty if `v` has another width, or if its
// rows' kernel matrix does not fit in the cache.
Matrix predictor_of(const Matrix& v, const TrainingSet& set, Context& context);

}  // namespace gensvm_pcp::gensvm
