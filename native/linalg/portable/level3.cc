// BLAS's products of two matrices, all through product(). On macOS they are Accelerate's instead.
#include "core/matrix.h"
#include "linalg/library/fortran.h"
#include "linalg/portable/options.h"
#include "linalg/portable/product.h"

namespace gensvm_pcp::linalg {
namespace {

Strided operand(const double* data, const int* stride, const char* transpose) {
  const Strided plain{data, 1, static_cast<size_t>(*stride)};
  return is_option(transpose, 'N') ? plain : plain.transposed();
}

Destination destination(double* data, const int* rows, const int* columns, const int* stride,
                        Region region = Region::whole) {
  return {data, static_cast<size_t>(*rows), static_cast<size_t>(*columns),
          static_cast<size_t>(*stride), region};
}

Region triangle(const char* uplo) { return is_option(uplo, 'U') ? Region::upper : Region::lower; }

}  // namespace

extern "C" {

void dgemm_(const char* transa, const char* transb, const int* m, const int* n, const int* k,
            const double* alpha, const double* a, const int* lda, const double* b, const int* ldb,
            const double* beta, double* c, const int* ldc, size_t, size_t) {
  product(*alpha, operand(a, lda, transa), operand(b, ldb, transb), *k, *beta,
          destination(c, m, n, ldc));
}

void dsyrk_(const char* uplo, const char* trans, const int* n, const int* k, const double* alpha,
            const double* a, const int* lda, const double* beta, double* c, const int* ldc, size_t,
            size_t) {
  const Strided factor = operand(a, lda, trans);
  product(*alpha, factor, factor.transposed(), *k, *beta,
          destination(c, n, n, ldc, triangle(uplo)));
}

void dsyr2k_(const char* uplo, const char* trans, const int* n, const int* k, const double* alpha,
             const double* a, const int* lda, const double* b, const int* ldb, const double* beta,
             double* c, const int* ldc, size_t, size_t) {
  const Strided first = operand(a, lda, trans), second = operand(b, ldb, trans);
  const Destination result = destination(c, n, n, ldc, triangle(uplo));
  product(*alpha, first, second.transposed(), *k, *beta, result);
  product(*alpha, second, first.transposed(), *k, 1, result);
}

// LAPACK's triangles are only a block wide, so filling one out with zeros costs little.
void dtrmm_(const char* side, const char* uplo, const char* trans, const char* diag, const int* m,
            const int* n, const double* alpha, const double* a, const int* lda, double* b,
            const int* ldb, size_t, size_t, size_t, size_t) {
  const Destination result = destination(b, m, n, ldb);
  const bool on_left = is_option(side, 'L');
  const int* order = on_left ? m : n;
  // Row j of each holds column j.
  Matrix square(*order, *order), before(result.columns, result.rows);
  const Destination filled = destination(square.data(), order, order, order, triangle(uplo));
  for (size_t j = 0; j < filled.columns; ++j) {
    for (size_t i = filled.begin(j); i < filled.end(j); ++i) square(j, i) = a[j * *lda + i];
    if (is_option(diag, 'U')) square(j, j) = 1;
  }
  copy({b, result.columns, result.rows, result.stride}, before);
  const Strided factor = operand(square.data(), order, trans),
                other = operand(before.data(), m, "N");
  product(*alpha, on_left ? factor : other, on_left ? other : factor, *order, 0, result);
}
}

}  // namespace gensvm_pcp::linalg
