#include "linalg/blas.h"

#include "linalg/library/fortran.h"

// Fortran reads a row-major matrix as its transpose, so operands and triangles swap below.
namespace gensvm_pcp::linalg {

void multiply(ConstMatrixView a, Transpose transpose_a, ConstMatrixView b, Transpose transpose_b,
              MatrixView c, double alpha, double beta) {
  const bool flip_a = transpose_a == Transpose::yes, flip_b = transpose_b == Transpose::yes;
  const int rows = to_index(c.rows), columns = to_index(c.columns);
  const int depth = to_index(flip_a ? a.rows : a.columns);
  const int lda = to_stride(a.stride), ldb = to_stride(b.stride), ldc = to_stride(c.stride);
  if (rows == 0 || columns == 0) return;
  dgemm_(flip_b ? "T" : "N", flip_a ? "T" : "N", &columns, &rows, &depth, &alpha, b.data, &ldb,
         a.data, &lda, &beta, c.data, &ldc, 1, 1);
}

void multiply_by_own_transpose(ConstMatrixView a, Transpose transpose, MatrixView c, double alpha,
                               double beta) {
  const bool flip = transpose == Transpose::yes;
  const int order = to_index(c.rows), depth = to_index(flip ? a.rows : a.columns);
  const int lda = to_stride(a.stride), ldc = to_stride(c.stride);
  if (order == 0) return;
  dsyrk_("U", flip ? "N" : "T", &order, &depth, &alpha, a.data, &lda, &beta, c.data, &ldc, 1, 1);
}

}  // namespace gensvm_pcp::linalg
