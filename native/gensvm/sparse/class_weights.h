#pragma once

#include "gensvm/rows/rows.h"

namespace gensvm_pcp::gensvm {

// A sparse row meets all classes' weights for a feature at once, so here they lie side by side: a
// row per feature, and a column per class, up to a whole number of groups.
inline constexpr size_t kClassGroup = 4;

constexpr size_t in_whole_groups(size_t classes) {
  return (classes + kClassGroup - 1) / kClassGroup * kClassGroup;
}

// scores = rowᵀ · weights
void score_row(const Entries& row, ConstMatrixView weights, double* scores);
// weights += row · factorsᵀ
void add_row(const Entries& row, const double* factors, MatrixView weights);

}  // namespace gensvm_pcp::gensvm
