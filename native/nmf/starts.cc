#include "nmf/starts.h"

#include <cmath>
#include <random>

#include "linalg/blas.h"
#include "linalg/decompositions.h"
#include "linalg/level1.h"

namespace gensvm_pcp::nmf {
namespace {

using linalg::Transpose;

// A start needs only rough singular vectors, which a few passes over a slightly wider basis give.
constexpr size_t kSpareVectors = 4, kPasses = 6;

// The standard fixes the generator's output, but not that of its distributions.
void fill_uniform(Matrix& matrix, double most, std::mt19937& generator) {
  for (size_t i = 0; i < matrix.size(); ++i) {
    matrix.data()[i] = most * std::ldexp(static_cast<double>(generator()) + 0.5, -32);
  }
}

// Orthonormal rows that nearly span the leading right singular vectors.
Matrix leading_basis(ConstMatrixView a, size_t count, const Context& context) {
  Matrix basis(count, a.columns), image(count, a.rows);
  std::mt19937 generator;
  fill_uniform(basis, 1, generator);
  linalg::ThinSvd svd;
  for (size_t pass = 0; pass < kPasses; ++pass) {
    context.check_stop();
    linalg::multiply(basis, Transpose::no, a, Transpose::yes, image);
    linalg::multiply(image, Transpose::no, a, Transpose::no, basis);
    svd.compute(basis);
    copy(svd.right(), basis);
  }
  return basis;
}

double length_of_half(const double* values, size_t count, double sign) {
  double squares = 0;
  for (size_t i = 0; i < count; ++i) squares += sign * values[i] > 0 ? values[i] * values[i] : 0;
  return std::sqrt(squares);
}

void keep_half(const double* values, size_t count, double factor, double* half) {
  for (size_t i = 0; i < count; ++i) half[i] = std::max(0.0, factor * values[i]);
}

}  // namespace

Factors svd_start(ConstMatrixView a, size_t rank, const Context& context) {
  const size_t count = std::min({rank + kSpareVectors, a.rows, a.columns});
  const Matrix basis = leading_basis(a, count, context);
  Matrix image(count, a.rows), right_vectors(count, a.columns);
  linalg::multiply(basis, Transpose::no, a, Transpose::yes, image);
  linalg::ThinSvd svd;
  svd.compute(image);
  linalg::multiply(svd.left(), Transpose::yes, basis, Transpose::no, right_vectors);

  Factors start{Matrix(rank, a.rows), Matrix(rank, a.columns)};
  for (size_t k = 0; k < rank; ++k) {
    const double *u = svd.right().row(k), *v = right_vectors.row(k);
    const auto weight = [&](double sign) {
      return length_of_half(u, a.rows, sign) * length_of_half(v, a.columns, sign);
    };
    const double factor = (weight(1) >= weight(-1) ? 1 : -1) * std::sqrt(svd.values()[k]);
    keep_half(u, a.rows, factor, start.left.row(k));
    keep_half(v, a.columns, factor, start.right.row(k));
  }
  return start;
}

Factors random_start(ConstMatrixView a, size_t rank, uint32_t seed, uint32_t number) {
  double sum = 0;
  for (size_t i = 0; i < a.rows; ++i) sum += linalg::sum_of_sizes(a.row(i), a.columns);
  const double mean = sum / static_cast<double>(a.rows * a.columns);
  const double most = 2 * std::sqrt(mean / static_cast<double>(rank));
  std::seed_seq seeds{seed, number};
  std::mt19937 generator(seeds);
  Factors start{Matrix(rank, a.rows), Matrix(rank, a.columns)};
  fill_uniform(start.left, most, generator);
  fill_uniform(start.right, most, generator);
  return start;
}

}  // namespace gensvm_pcp::nmf
