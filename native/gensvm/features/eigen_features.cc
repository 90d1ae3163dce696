#include "gensvm/features/eigen_features.h"

#include <cmath>

#include "gensvm/rows/dense_rows.h"
#include "linalg/blas.h"
#include "linalg/decompositions.h"

namespace gensvm_pcp::gensvm {

using linalg::Transpose;

EigenFeatures::EigenFeatures(const KernelBasis& basis, const Rows& x, RowList rows, double cutoff,
                             const CholeskyFeatures* factor, Context& context) {
  const bool is_low_rank = factor != nullptr && 10 * factor->rank() < 8 * rows.count;
  order_ = first_rows(rows.count);
  Matrix design = is_low_rank ? from_factor(*factor, cutoff)
                              : from_kernel_matrix(basis.values(x, rows, context), cutoff);
  for (size_t i = 0; i < design.rows(); ++i) design(i, 0) = 1;
  design_ = std::make_unique<DenseRows>(std::move(design));
}

void EigenFeatures::keep_eigenvalues(const Vector& values, double cutoff) {
  // An eigenvalue this small beside the most negative one is rounding.
  const double noise = -1e-13 * values.back();
  if (!(values.front() > std::max(noise, 0.0))) {
    throw NumericError("the kernel matrix has no positive eigenvalue; change gamma or coef");
  }
  const double least = std::max(cutoff * values.front(), noise);
  std::copy_if(values.begin(), values.end(), std::back_inserter(eigenvalues_),
               [least](double value) { return value > least; });
}

Matrix EigenFeatures::from_kernel_matrix(Matrix kernel, double cutoff) {
  linalg::SymmetricEigen eigen;
  eigen.compute(kernel);
  kernel = Matrix();
  keep_eigenvalues(eigen.values(), cutoff);
  Matrix design = Matrix::with_padding(order_.size(), 1 + eigenvalues_.size());
  for (size_t j = 0; j < eigenvalues_.size(); ++j) {
    const double size = std::sqrt(eigenvalues_[j]);
    for (size_t i = 0; i < design.rows(); ++i) design(i, 1 + j) = eigen.vectors()(j, i) * size;
  }
  return design;
}

// With LᵀL = QΣ²Qᵀ, the features PΣ are LQ.
Matrix EigenFeatures::from_factor(const CholeskyFeatures& factor, double cutoff) {
  const size_t rank = factor.rank();
  Matrix l(order_.size(), rank), product(rank, rank);
  for (size_t i = 0; i < l.rows(); ++i) {
    std::copy_n(factor.design().entries(i).values + 1, rank, l.row(factor.order()[i]));
  }
  linalg::multiply_by_own_transpose(l, Transpose::yes, product);
  linalg::SymmetricEigen eigen;
  eigen.compute(product);
  keep_eigenvalues(eigen.values(), cutoff);
  Matrix design = Matrix::with_padding(l.rows(), 1 + eigenvalues_.size());
  linalg::multiply(l, Transpose::no, eigen.vectors().view().row_range(0, eigenvalues_.size()),
                   Transpose::yes, design.view().column_range(1, design.columns()));
  return design;
}

Matrix EigenFeatures::divided_by_eigenvalues(Matrix coefficients) const {
  for (size_t k = 0; k < coefficients.rows(); ++k) {
    coefficients(k, 0) = 0;
    for (size_t j = 0; j < eigenvalues_.size(); ++j) coefficients(k, 1 + j) /= eigenvalues_[j];
  }
  return coefficients;
}

// A new row's features are its kernel values times PΣ⁻¹, which is the design times Σ⁻².
Matrix EigenFeatures::to_predictor(const Matrix& coefficients) const {
  Matrix predictor = Matrix::with_padding(coefficients.rows(), 1 + order_.size());
  design_->multiply(order_, divided_by_eigenvalues(coefficients),
                    predictor.view().column_range(1, predictor.columns()));
  for (size_t k = 0; k < coefficients.rows(); ++k) predictor(k, 0) = coefficients(k, 0);
  return predictor;
}

Matrix EigenFeatures::from_scores(const Matrix& scores) const {
  Matrix sums = Matrix::with_padding(scores.rows(), design_->columns());
  design_->add_transposed(order_, scores, sums);
  return divided_by_eigenvalues(std::move(sums));
}

}  // namespace gensvm_pcp::gensvm
