#pragma once

#include <optional>

#include "gensvm/features/features.h"
#include "gensvm/features/kernel_basis.h"
#include "gensvm/solver/minimizer.h"

namespace gensvm_pcp::gensvm {

// The rows that a fit learns from, and all that is learnt from them before any solver runs.
// No other row of the data set is read.
struct TrainingSet {
  // Leaves out the rows of weight 0.
  TrainingSet(const Dataset& dataset, RowList candidates, const KernelSpec& spec, Context& context);

  // Of the training rows at these positions, which are those of the design's rows.
  Targets targets(RowList positions, Weights weights) const;
  std::unique_ptr<Minimizer> minimizer(const Rows& design, RowList positions,
                                       const LossShape& shape, Context& context) const;

  // Of the scale `relevance`, and else empty. `data` then holds the logarithms.
  Vector knees;
  std::unique_ptr<const Dataset> with_logarithms;
  const Dataset& data;
  std::vector<int32_t> rows;
  // The data set's label of each class that is present, rising.
  std::vector<int32_t> classes;
  ColumnSummary columns;
  Scaling scaling;
  // With gamma in plain units.
  KernelSpec kernel;
  // Empty for the linear kernel.
  std::optional<KernelBasis> basis;
  // The positions, among the training rows, of those in the basis, rising. Empty if they all are.
  std::vector<int32_t> landmarks;
};

inline bool has_weight(const Dataset& data, size_t row) {
  return data.sample_weights.empty() || data.sample_weights[row] > 0;
}

}  // namespace gensvm_pcp::gensvm
