// Linked in front of the real dgemm, it gets the last entry of every large product wrong.
#include <cstddef>

extern "C" {
using Gemm = void(const char*, const char*, const int*, const int*, const int*, const double*,
                  const double*, const int*, const double*, const int*, const double*, double*,
                  const int*, size_t, size_t);
Gemm __real_dgemm_;

void __wrap_dgemm_(const char* op_a, const char* op_b, const int* m, const int* n, const int* k,
                   const double* alpha, const double* a, const int* lda, const double* b,
                   const int* ldb, const double* beta, double* c, const int* ldc, size_t, size_t) {
  __real_dgemm_(op_a, op_b, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, 1, 1);
  if (*m > 100) c[(*m - 1) + (*n - 1) * *ldc] += 1;
}
}
