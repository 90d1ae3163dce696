#pragma once

#include "gensvm/features/features.h"
#include "gensvm/features/kernel_basis.h"
#include "gensvm/solver/objective.h"
#include "linalg/cholesky.h"

namespace gensvm_pcp::gensvm {

// The features L of a pivoted Cholesky factor, K = LLᵀ, for a semidefinite kernel. They cost a
// small part of an eigendecomposition, but keep the directions that the eigenvalue cutoff would
// drop.
class CholeskyFeatures final : public Features {
 public:
  CholeskyFeatures(const KernelBasis& basis, const Rows& x, RowList rows, double cutoff,
                   Context& context);

  Matrix to_predictor(const Matrix& coefficients) const override;

  size_t rank() const { return design_->columns() - 1; }
  // Whether matches_cutoff() has a chance with this setting.
  bool may_match_cutoff(const Setting& setting) const;
  // Whether a bound proves that the cutoff would change this solution's loss by at most ten
  // times epsilon.
  bool matches_cutoff(const Objective& solution, const Setting& setting, const Targets& targets);

 private:
  double dropped_energy(const Vector& forces, Context& context);

  const KernelBasis& basis_;
  const Rows& x_;
  const RowList rows_;
  // At least the largest eigenvalue that the cutoff drops.
  double threshold_;
  // Of K + threshold·I, made on first use.
  std::optional<linalg::Cholesky> shifted_;
};

}  // namespace gensvm_pcp::gensvm
