#pragma once

#include "gensvm/features/cholesky_features.h"

namespace gensvm_pcp::gensvm {

// The features PΣ that define a kernel model, where K = PΣ²Pᵀ less its small eigenvalues.
class EigenFeatures final : public Features {
 public:
  // `factor`, if there is one, saves work when its rank is low.
  EigenFeatures(const KernelBasis& basis, const Rows& x, RowList rows, double cutoff,
                const CholeskyFeatures* factor, Context& context);

  Matrix to_predictor(const Matrix& coefficients) const override;
  // The weights whose scores on the training rows are nearest to these, with no translation.
  Matrix from_scores(const Matrix& scores) const;

 private:
  void keep_eigenvalues(const Vector& values, double cutoff);
  Matrix from_kernel_matrix(Matrix kernel, double cutoff);
  Matrix from_factor(const CholeskyFeatures& factor, double cutoff);
  Matrix divided_by_eigenvalues(Matrix coefficients) const;

  Vector eigenvalues_;
};

}  // namespace gensvm_pcp::gensvm
