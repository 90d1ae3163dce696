#pragma once

#include "gensvm/rows/rows.h"

namespace gensvm_pcp::gensvm {

// Floats in the widest vector register.
inline constexpr size_t kFloatPadding = 2 * kPadding;

// sums += weightsᵀ · rows, skipping the weights that are 0. Row j of `weights` belongs to row
// listed[j], or to row j if nothing is listed. Works on whole vectors, so up to the padding.
void add_combination(ConstMatrixView weights, ConstMatrixView rows, const int32_t* listed,
                     MatrixView sums);
void add_combination(ConstMatrixView weights, View<const float> rows, const int32_t* listed,
                     View<float> sums);

// The same for one column: sums += weightsᵀ · values[listed]. `weights` and `sums` are padded.
void add_entries(ConstMatrixView weights, const float* values, const int32_t* listed, double* sums);

}  // namespace gensvm_pcp::gensvm
