#pragma once

#include "core/matrix.h"

// Products of row-major matrices.
namespace gensvm_pcp::linalg {

enum class Transpose : bool { no, yes };

// c = alpha · op(a) · op(b) + beta · c
void multiply(ConstMatrixView a, Transpose transpose_a, ConstMatrixView b, Transpose transpose_b,
              MatrixView c, double alpha = 1, double beta = 0);

// The lower triangle of c = alpha · op(a) · op(a)ᵀ + beta · c
void multiply_by_own_transpose(ConstMatrixView a, Transpose transpose, MatrixView c,
                               double alpha = 1, double beta = 0);

}  // namespace gensvm_pcp::linalg
