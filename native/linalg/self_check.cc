#include "linalg/self_check.h"

#include <cmath>
#include <cstddef>
#include <random>
#include <vector>

// The trailing arguments are the lengths that Fortran passes with each string.
extern "C" {
void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*,
            const double*, const int*, const double*, const int*, const double*, double*,
            const int*, size_t, size_t);
void dgemv_(const char*, const int*, const int*, const double*, const double*, const int*,
            const double*, const int*, const double*, double*, const int*, size_t);
void dsyrk_(const char*, const char*, const int*, const int*, const double*, const double*,
            const int*, const double*, double*, const int*, size_t, size_t);
void dpotrf_(const char*, const int*, double*, const int*, int*, size_t);
}

namespace gensvm_pcp::linalg {
namespace {

using Values = std::vector<double>;

constexpr double kOne = 1;
constexpr double kZero = 0;
constexpr int kUnitStride = 1;

// Sums of products of small integers are exact in any order, so results compare with ==.
Values small_integers(int count, unsigned seed) {
  std::minstd_rand random(seed);
  Values values(count);
  for (double& value : values) value = static_cast<double>(random() % 7) + 1;
  return values;
}

// A x, or A' x, for a square column-major A, without BLAS.
Values times(const Values& a, char transpose, const Values& x) {
  const size_t n = x.size();
  Values y(n);
  for (size_t j = 0; j < n; ++j) {
    for (size_t i = 0; i < n; ++i) y[i] += (transpose == 'T' ? a[j + i * n] : a[i + j * n]) * x[j];
  }
  return y;
}

void mirror_lower_triangle(Values& a, int n) {
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < j; ++i) a[i + j * n] = a[j + i * n];
  }
}

// A product is checked by its action on a vector with no zeros, which costs n² rather than n³.
const char* find_fault_at_size(int n) {
  const Values a = small_integers(n * n, 1), b = small_integers(n * n, 2), x = small_integers(n, 3);
  Values c(n * n), y(n);

  for (const char op : {'N', 'T'}) {
    dgemv_(&op, &n, &n, &kOne, a.data(), &n, x.data(), &kUnitStride, &kZero, y.data(), &kUnitStride,
           1);
    if (y != times(a, op, x)) return "dgemv";

    for (const char op_b : {'N', 'T'}) {
      dgemm_(&op, &op_b, &n, &n, &n, &kOne, a.data(), &n, b.data(), &n, &kZero, c.data(), &n, 1, 1);
      if (times(c, 'N', x) != times(a, op, times(b, op_b, x))) return "dgemm";
    }

    dsyrk_("L", &op, &n, &n, &kOne, a.data(), &n, &kZero, c.data(), &n, 1, 1);
    mirror_lower_triangle(c, n);
    if (times(c, 'N', x) != times(a, op, times(a, op == 'N' ? 'T' : 'N', x))) return "dsyrk";
  }

  for (int i = 0; i < n; ++i) c[i + i * n] += n;
  const Values expected = times(c, 'N', x);
  int info = 0;
  dpotrf_("L", &n, c.data(), &n, &info, 1);
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < j; ++i) c[i + j * n] = 0;
  }
  y = times(c, 'N', times(c, 'T', x));
  for (int i = 0; i < n; ++i) {
    if (info != 0 || !(std::abs(y[i] - expected[i]) <= 1e-11 * expected[i])) return "dpotrf";
  }
  return "";
}

}  // namespace

const char* find_blas_fault() {
  // Small and large matrices take different kernels, and odd sizes reach the code for the edges.
  for (const int n : {23, 207}) {
    const char* fault = find_fault_at_size(n);
    if (*fault != '\0') return fault;
  }
  return "";
}

}  // namespace gensvm_pcp::linalg
