#pragma once

#include "core/context.h"
#include "gensvm/features/scaling.h"

namespace gensvm_pcp::gensvm {

// Where a fit starts. Matrices have a row per axis of the simplex space, as below.
struct WarmStart {
  // Empty for a cold start.
  Matrix v;
  // For a kernel model of other rows: its scores on these rows, less its translation, which is then
  // all that `v` holds.
  Matrix scores;
  // For a linear model whose scaling was learnt from other rows; else empty.
  Scaling scaling;
  // The lambda it was fitted with, or 0.
  double lambda = 0;
};

struct Fit {
  Summary summary;
  size_t support_vectors = 0;
  // The paper's V, transposed.
  Matrix v;
  // See Features::to_predictor. For a linear model it equals v.
  Matrix predictor;
  Scaling scaling;
};

// Fits all rows, which must have weight, and must hold every class.
Fit fit(const Dataset& data, const KernelSpec& kernel, const Setting& setting,
        const WarmStart& start, Context& context);

}  // namespace gensvm_pcp::gensvm
