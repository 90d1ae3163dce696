#pragma once

#include "gensvm/training_set.h"
#include "linalg/cholesky.h"

namespace gensvm_pcp::gensvm {

// Bounds how much the eigenvalue cutoff would change the loss of a fit that ignored it.
class CutoffBound {
 public:
  // The row sums are of the sizes of the kernel matrix's entries.
  CutoffBound(const TrainingSet& set, double largest_row_sum)
      : set_(set), threshold_(set.data.eigen_cutoff * largest_row_sum) {}

  // Whether holds() has a chance, even if the cutoff drops some eigenvalues.
  bool may_hold(const Setting& setting) const;
  // Whether the change is provably at most ten times epsilon. `forces` is the hinge term's gradient
  // by each class's scores, with a column for each training row in `order`.
  bool holds(ConstMatrixView forces, RowList order, double loss, const Setting& setting,
             Context& context);
  void free_memory() { shifted_.reset(); }

 private:
  double dropped_energy(const Vector& forces, Context& context);

  const TrainingSet& set_;
  // At least the largest eigenvalue that the cutoff drops.
  const double threshold_;
  // Of K + threshold·I, made on first use.
  std::optional<linalg::Cholesky> shifted_;
};

}  // namespace gensvm_pcp::gensvm
