// BLAS and LAPACK, whichever are linked, against plain loops. The sizes reach the edges of tiles
// and go past those of blocks.
#include "linalg/blas.h"
#include "linalg/cholesky.h"
#include "linalg/decompositions.h"
#include "linalg/spectral/streamed_svd.h"
#include "test/harness.h"

namespace gensvm_pcp::test {
namespace {

using linalg::Transpose;

Matrix random_matrix(size_t rows, size_t columns, double scale = 1) {
  Matrix matrix(rows, columns);
  Random(rows * 1000 + columns).fill(matrix);
  for (size_t i = 0; i < matrix.size(); ++i) matrix.data()[i] *= scale;
  return matrix;
}

Matrix transposed(ConstMatrixView a) {
  Matrix result(a.columns, a.rows);
  for (size_t i = 0; i < a.rows; ++i) {
    for (size_t j = 0; j < a.columns; ++j) result(j, i) = a(i, j);
  }
  return result;
}

// a · diag(weights) · b
Matrix plain_product(ConstMatrixView a, ConstMatrixView b, const double* weights = nullptr) {
  Matrix c(a.rows, b.columns);
  for (size_t i = 0; i < a.rows; ++i) {
    for (size_t k = 0; k < a.columns; ++k) {
      const double factor = a(i, k) * (weights == nullptr ? 1 : weights[k]);
      for (size_t j = 0; j < b.columns; ++j) c(i, j) += factor * b(k, j);
    }
  }
  return c;
}

void check_equal(ConstMatrixView found, ConstMatrixView expected, double tolerance) {
  size_t wrong = 0;
  for (size_t i = 0; i < found.rows; ++i) {
    for (size_t j = 0; j < found.columns; ++j) {
      wrong += !(std::abs(found(i, j) - expected(i, j)) <= tolerance);
    }
  }
  CHECK_NEAR(wrong, 0, 0);
}

void check_orthonormal_rows(ConstMatrixView rows) {
  Matrix identity(rows.rows, rows.rows);
  for (size_t i = 0; i < rows.rows; ++i) identity(i, i) = 1;
  check_equal(plain_product(rows, transposed(rows)), identity, 1e-13);
}

TEST(products_in_every_orientation) {
  const size_t shapes[][3] = {{1, 1, 1}, {5, 7, 3}, {25, 9, 49}, {101, 260, 13}, {1030, 5, 99}};
  for (const auto& [rows, depth, columns] : shapes) {
    const Matrix a = random_matrix(rows, depth), b = random_matrix(depth, columns);
    const Matrix a_t = transposed(a), b_t = transposed(b), expected = plain_product(a, b);
    for (const bool flip_a : {false, true}) {
      for (const bool flip_b : {false, true}) {
        const auto multiply = [&](MatrixView c, double alpha, double beta) {
          linalg::multiply(flip_a ? a_t : a, Transpose{flip_a}, flip_b ? b_t : b, Transpose{flip_b},
                           c, alpha, beta);
        };
        Matrix c = Matrix::with_padding(expected.rows(), expected.columns());
        c.fill(NAN);
        multiply(c, 1, 0);
        multiply(c, 3, -2);
        check_equal(c, expected, 1e-12);
      }
    }
  }
}

TEST(a_symmetric_product_writes_one_triangle) {
  for (const size_t order : {1, 6, 27, 110, 1030}) {
    const Matrix a = random_matrix(order, order < 1000 ? 270 : 3), a_t = transposed(a);
    Matrix expected = plain_product(a, a_t);
    for (size_t i = 0; i < order; ++i)
      std::fill(expected.row(i) + i + 1, expected.row(i) + order, 7);
    for (const bool flip : {false, true}) {
      Matrix c(order, order);
      c.fill(7);
      linalg::multiply_by_own_transpose(flip ? a_t : a, Transpose{flip}, c);
      check_equal(c, expected, 1e-12);
    }
  }
}

TEST(eigenpairs_rebuild_their_matrix_at_any_scale) {
  for (const size_t order : {1, 2, 19, 150}) {
    for (const double scale : {1.0, 1e-140, 1e140}) {
      const Matrix factor = random_matrix(order, order / 2 + 1, scale);
      const Matrix a = plain_product(factor, transposed(factor));
      linalg::SymmetricEigen eigen;
      eigen.compute(a);
      check_orthonormal_rows(eigen.vectors());
      check_equal(
          plain_product(transposed(eigen.vectors()), eigen.vectors(), eigen.values().data()), a,
          1e-13 * eigen.values()[0]);
    }
  }
}

TEST(singular_triples_rebuild_their_matrix_at_any_scale) {
  const size_t shapes[][2] = {{1, 4}, {9, 9}, {140, 150}, {300, 40}, {40, 300}};
  for (const auto& [rows, columns] : shapes) {
    for (const double scale : {1.0, 1e-290, 1e290}) {
      const Matrix a = random_matrix(rows, columns, scale);
      linalg::ThinSvd svd;
      svd.compute(a);
      check_orthonormal_rows(transposed(svd.left()));
      check_orthonormal_rows(svd.right());
      check_equal(plain_product(svd.left(), svd.right(), svd.values().data()), a,
                  1e-13 * svd.values()[0]);
    }
  }
}

TEST(streamed_singular_values_are_those_of_the_whole) {
  const Matrix a = random_matrix(37, 200);
  linalg::ThinSvd whole;
  whole.compute(a);
  linalg::StreamedSvd streamed;
  streamed.start(a.rows());
  for (size_t left = 0; left < 200; left += 50)
    streamed.add_columns(a.view().column_range(left, left + 50));
  streamed.finish();
  for (size_t k = 0; k < a.rows(); ++k) CHECK_NEAR(streamed.values()[k], whole.values()[k], 1e-12);
}

TEST(pivoted_cholesky_finds_the_rank) {
  for (const size_t order : {12, 170}) {
    const Matrix factor = random_matrix(order, order * 2 / 3);
    const Matrix a = plain_product(factor, transposed(factor));
    Matrix l = a, pivoted(order, order);
    const auto found = linalg::factor_with_pivots(l, 1e-9);
    CHECK(found.rank == factor.columns());
    for (size_t i = 0; i < order; ++i) {
      std::fill(l.row(i) + std::min(i + 1, found.rank), l.row(i) + order, 0);
      for (size_t j = 0; j < order; ++j) pivoted(i, j) = a(found.order[i], found.order[j]);
    }
    check_equal(plain_product(l, transposed(l)), pivoted, 1e-11);
  }
}

}  // namespace
}  // namespace gensvm_pcp::test
