#pragma once

#include "core/matrix.h"

// Products with a panel: a matrix of short rows, each a whole number of vectors, that fits in the
// cache. At these sizes BLAS spends longer on packing its operands than on multiplying them.
namespace gensvm_pcp::linalg {

// Rows of a Gram matrix are computed in groups whose size divides this.
inline constexpr size_t kGramRowGroup = 12;

// A matrix that add_row_products may write past the edge of.
inline Matrix gram_storage(size_t size) { return Matrix(size + 3, padded(size)); }

// Adds rows `begin` to `end` of the lower triangle of panel · panelᵀ to `gram`.
void add_row_products(ConstMatrixView panel, size_t begin, size_t end, MatrixView gram);

// Adds few · panelᵀ to `products`, whose rows are padded. `few` has a multiple of kGramRowGroup
// rows.
void add_cross_products(ConstMatrixView few, ConstMatrixView panel, MatrixView products);

// result = weights · panel
void combine_rows(ConstMatrixView weights, ConstMatrixView panel, MatrixView result);

}  // namespace gensvm_pcp::linalg
