// The products of a matrix and a vector that LAPACK spends its time in. It passes only positive
// steps. The rest of BLAS is the reference one, translated with LAPACK.
#include "linalg/level1.h"
#include "linalg/library/stop_scope.h"
#include "linalg/portable/options.h"
#include "simd/target.h"

namespace gensvm_pcp::linalg {
namespace {

#define GENSVM_PCP_KERNELS "linalg/portable/level2_kernels.h"
#include "simd/for_each_target.h"

// The entries of a vector side by side: its own if they already are, or else a copy.
const double* contiguous(const double* x, size_t count, size_t step, Vector& spare) {
  if (step == 1) return x;
  spare.resize(count);
  for (size_t i = 0; i < count; ++i) spare[i] = x[i * step];
  return spare.data();
}

// y = alpha · image + beta · y. With beta 0, y is not read.
void blend(double alpha, const Vector& image, double beta, double* y, size_t step) {
  for (size_t i = 0; i < image.size(); ++i) {
    y[i * step] = alpha * image[i] + (beta == 0 ? 0 : beta * y[i * step]);
  }
}

}  // namespace

extern "C" {

void dgemv_(const char* trans, const int* m, const int* n, const double* alpha, const double* a,
            const int* lda, const double* x, const int* incx, const double* beta, double* y,
            const int* incy, size_t) {
  leave_if_stopped();
  if (*m == 0 || *n == 0) return;
  const bool plain = is_option(trans, 'N');
  Vector spare, image(plain ? *m : *n);
  const auto add =
      plain ? GENSVM_PCP_DISPATCH(add_image<false>) : GENSVM_PCP_DISPATCH(add_image<true>);
  add(a, *lda, *m, *n, contiguous(x, plain ? *n : *m, *incx, spare), image.data());
  blend(*alpha, image, *beta, y, *incy);
}

void dsymv_(const char* uplo, const int* n, const double* alpha, const double* a, const int* lda,
            const double* x, const int* incx, const double* beta, double* y, const int* incy,
            size_t) {
  Vector spare, image(*n);
  const auto add = GENSVM_PCP_DISPATCH(add_symmetric_image);
  add(a, *lda, *n, is_option(uplo, 'U'), contiguous(x, *n, *incx, spare), image.data());
  blend(*alpha, image, *beta, y, *incy);
}

void dger_(const int* m, const int* n, const double* alpha, const double* x, const int* incx,
           const double* y, const int* incy, double* a, const int* lda) {
  Vector spare;
  const double* column = contiguous(x, *m, *incx, spare);
  for (ptrdiff_t j = 0; j < *n; ++j) add_scaled(*alpha * y[j * *incy], column, a + j * *lda, *m);
}
}

}  // namespace gensvm_pcp::linalg
