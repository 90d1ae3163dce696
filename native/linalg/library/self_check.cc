#include "linalg/library/self_check.h"

#include <cmath>
#include <cstddef>
#include <numeric>
#include <random>
#include <vector>

#include "linalg/library/fortran.h"

namespace gensvm_pcp::linalg {
namespace {

using Values = std::vector<double>;

constexpr double kOne = 1;
constexpr double kZero = 0;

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
    const double* column = &a[j * n];
    if (transpose == 'T') {
      y[j] = std::inner_product(x.begin(), x.end(), column, 0.0);
    } else {
      for (size_t i = 0; i < n; ++i) y[i] += column[i] * x[j];
    }
  }
  return y;
}

void mirror_lower_triangle(Values& a, int n) {
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < j; ++i) a[i + j * n] = a[j + i * n];
  }
}

// A product is checked by its action on a vector with no zeros, which costs n² rather than n³.
const char* find_faulty_product(int n) {
  const Values a = small_integers(n * n, 1), b = small_integers(n * n, 2), x = small_integers(n, 3);
  Values c(n * n);

  for (const char op : {'N', 'T'}) {
    for (const char op_b : {'N', 'T'}) {
      dgemm_(&op, &op_b, &n, &n, &n, &kOne, a.data(), &n, b.data(), &n, &kZero, c.data(), &n, 1, 1);
      if (times(c, 'N', x) != times(a, op, times(b, op_b, x))) return "dgemm";
    }

    dsyrk_("L", &op, &n, &n, &kOne, a.data(), &n, &kZero, c.data(), &n, 1, 1);
    mirror_lower_triangle(c, n);
    if (times(c, 'N', x) != times(a, op, times(a, op == 'N' ? 'T' : 'N', x))) return "dsyrk";
  }
  return "";
}

// The eigensolver rests on most of the vector and matrix-vector kernels. A x must be V Λ V' x.
bool eigensolver_works(int n) {
  Values a = small_integers(n * n, 4);
  mirror_lower_triangle(a, n);
  const Values x = small_integers(n, 5), expected = times(a, 'N', x);

  const int work_size = 1 + 6 * n + 2 * n * n, index_size = 3 + 5 * n;
  Values eigenvalues(n), work(work_size);
  std::vector<int> indices(index_size);
  int info = 0;
  dsyevd_("V", "L", &n, a.data(), &n, eigenvalues.data(), work.data(), &work_size, indices.data(),
          &index_size, &info, 1, 1);

  Values y = times(a, 'T', x);
  for (int i = 0; i < n; ++i) y[i] *= eigenvalues[i];
  y = times(a, 'N', y);
  for (int i = 0; i < n; ++i) {
    if (!(std::abs(y[i] - expected[i]) <= 1e-11 * expected[i])) return false;
  }
  return info == 0;
}

}  // namespace

const char* find_blas_fault() {
  // Small and large matrices take different kernels, and odd sizes reach the code for the edges.
  for (const int n : {23, 207}) {
    const char* fault = find_faulty_product(n);
    if (*fault != '\0') return fault;
  }
  return eigensolver_works(45) ? "" : "dsyevd";
}

}  // namespace gensvm_pcp::linalg
