#include "linalg/spectral/leading_eigen.h"

#include "linalg/blas.h"
#include "test/harness.h"

namespace gensvm_pcp::test {
namespace {

using linalg::Transpose;

// Compares the leading pairs of factor · factorᵀ with LAPACK's, at many sizes. Each solver takes
// two matrices in turn, so that the second starts from values that mislead.
void check_against_lapack(double (*entry)(size_t row, size_t column, double random)) {
  Random random(1);
  Context context;
  for (size_t size = 1; size <= 34; ++size) {
    linalg::LeadingEigen leading(size);
    for (const size_t count : {size / 3 + 1, size}) {
      Matrix factor(size, size), a(size, size), images(count, size), overlaps(count, count);
      for (size_t i = 0; i < size; ++i) {
        for (size_t j = 0; j < size; ++j) factor(i, j) = entry(i, j, random.next());
      }
      linalg::multiply(factor, Transpose::no, factor, Transpose::yes, a);
      linalg::SymmetricEigen full;
      full.compute(a);
      const double rounding = 1e-13 * full.values()[0];

      leading.prepare(a, context);
      const double* values = leading.find_values(count);
      for (size_t k = 0; k < count; ++k) CHECK_NEAR(values[k], full.values()[k], rounding);
      const ConstMatrixView vectors = leading.find_vectors(count, context);
      linalg::multiply(vectors, Transpose::no, a, Transpose::no, images);
      linalg::multiply(vectors, Transpose::no, vectors, Transpose::yes, overlaps);
      for (size_t k = 0; k < count; ++k) {
        for (size_t i = 0; i < size; ++i)
          CHECK_NEAR(images(k, i), values[k] * vectors(k, i), rounding);
        for (size_t j = 0; j < count; ++j) CHECK_NEAR(overlaps(k, j), j == k, 1e-8);
      }
    }
  }
}

TEST(leading_eigen_of_random_matrices) {
  check_against_lapack([](size_t, size_t, double random) { return random; });
}

TEST(leading_eigen_of_graded_matrices) {
  check_against_lapack([](size_t, size_t j, double random) { return random * std::pow(0.3, j); });
}

TEST(leading_eigen_of_repeated_values) {
  check_against_lapack(
      [](size_t i, size_t j, double random) { return i == j ? std::round(2 * random) : 0; });
}

TEST(leading_eigen_of_a_tight_cluster) {
  check_against_lapack([](size_t i, size_t j, double random) { return (i == j) + 1e-9 * random; });
}

TEST(leading_eigen_with_zero_pivots) {
  check_against_lapack([](size_t, size_t, double random) { return random > 0.5 ? 1.0 : 0.0; });
}

}  // namespace
}  // namespace gensvm_pcp::test
