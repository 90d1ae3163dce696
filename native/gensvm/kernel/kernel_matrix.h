#pragma once

#include "gensvm/kernel/expansion.h"

namespace gensvm_pcp::gensvm {

// The kernel matrix K of a training set, in double precision. A small one is held whole. Of a large
// one, each call works out the values that it needs.
class KernelMatrix {
 public:
  KernelMatrix(const TrainingSet& set, Context& context);

  bool is_held() const { return whole_.rows() > 0; }
  // Whether a sample of many rows has a narrow Cholesky factor.
  bool has_low_rank() const { return has_low_rank_; }
  // Of the sizes of its entries.
  double largest_row_sum() const;
  const TrainingSet& set() const { return set_; }
  Context& context() const { return context_; }
  size_t size() const { return set_.rows.size(); }
  // What is left of the data set's cache for a solver's own matrices.
  double spare_bytes() const;

  // sums += weights · K, for weights of which each column sums to zero, as do those of `sums`.
  void add_product(ConstMatrixView weights, MatrixView sums) const;
  // Each listed row's mean value with the `sample` rows.
  Vector means(RowList positions, RowList sample) const;
  // block(i, j) = (K(positions[i], positions[j]) − shifts[i] − shifts[j]) · factor
  void write_block(RowList positions, const Vector& shifts, double factor, View<float> block) const;

 private:
  const TrainingSet& set_;
  Context& context_;
  const bool has_low_rank_;
  // Empty if it is too large, or of low rank.
  Matrix whole_;
};

}  // namespace gensvm_pcp::gensvm
