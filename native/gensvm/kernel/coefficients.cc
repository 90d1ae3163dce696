#include "gensvm/kernel/coefficients.h"

#include "gensvm/features/cholesky_features.h"
#include "gensvm/kernel/expansion.h"

namespace gensvm_pcp::gensvm {

Matrix coefficients_of(const Matrix& predictor, const KernelBasis& basis, const Rows& rows,
                       Context& context) {
  const std::vector<int32_t> all = first_rows(rows.rows());
  const CholeskyFeatures factor(basis, rows, all, context);
  Matrix weights = Matrix::with_padding(predictor.rows(), all.size());
  for (size_t k = 0; k < weights.rows(); ++k) {
    for (size_t j = 0; j < all.size(); ++j) weights(k, j) = predictor(k, 1 + factor.order()[j]);
  }
  Matrix by_pivot = Matrix::with_padding(predictor.rows(), 1 + factor.rank());
  factor.design().add_transposed(all, weights, by_pivot);

  Matrix v = Matrix::with_padding(predictor.rows(), predictor.columns());
  for (size_t k = 0; k < v.rows(); ++k) {
    v(k, 0) = predictor(k, 0);
    for (size_t j = 0; j < factor.rank(); ++j) v(k, 1 + factor.order()[j]) = by_pivot(k, 1 + j);
  }
  return v;
}

Matrix predictor_of(const Matrix& v, const TrainingSet& set, Context& context) {
  if (v.columns() != 1 + set.rows.size()) return {};
  const UsedRows used(v.view().column_range(1, v.columns()));
  const double size = static_cast<double>(used.positions.size());
  if (size == 0 || 2 * sizeof(double) * size * size > set.data.kernel_cache_bytes) return {};
  const std::vector<int32_t> rows = rows_at(set, used.positions);
  const KernelBasis basis(*set.data.x, rows, set.scaling, set.kernel);
  const CholeskyFeatures factor(basis, *set.data.x, rows, context);

  Matrix by_pivot = Matrix::with_padding(v.rows(), 1 + factor.rank());
  for (size_t k = 0; k < v.rows(); ++k) {
    for (size_t j = 0; j < factor.rank(); ++j)
      by_pivot(k, 1 + j) = used.weights(factor.order()[j], k);
  }
  const Matrix own = factor.to_predictor(by_pivot);
  Matrix predictor = Matrix::with_padding(v.rows(), v.columns());
  for (size_t k = 0; k < v.rows(); ++k) {
    predictor(k, 0) = v(k, 0);
    for (size_t j = 0; j < rows.size(); ++j) predictor(k, 1 + used.positions[j]) = own(k, 1 + j);
  }
  return predictor;
}

}  // namespace gensvm_pcp::gensvm
