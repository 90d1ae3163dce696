#pragma once

#include "core/context.h"
#include "gensvm/features/scaling.h"
#include "gensvm/kernel/flaws.h"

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
  // The support vectors' rows, rising.
  std::vector<int32_t> support;
  // The paper's V, transposed. Empty for the plain kernel problem: see kernel/coefficients.h.
  Matrix v;
  // See Features::to_predictor. For a linear model it equals v.
  Matrix predictor;
  // The rows that a kernel's predictor has weights for, rising; empty if it has them for all.
  std::vector<int32_t> basis_rows;
  Scaling scaling;
  // See TrainingSet.
  Vector knees;
  // Of the features as they were given.
  ColumnSummary columns;
  // In plain units.
  double gamma = 1;
  KernelFlaw flaw = KernelFlaw::none;
  // Whether it took eigenvectors that a cutoff of 0 would have spared it.
  bool took_slow_route = false;
};

// Fits all rows, which must have weight, and must hold every class.
Fit fit(const Dataset& data, const KernelSpec& kernel, const Setting& setting,
        const WarmStart& start, Context& context);

}  // namespace gensvm_pcp::gensvm
