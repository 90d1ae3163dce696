#pragma once

#include "gensvm/features/features.h"
#include "gensvm/features/kernel_basis.h"

namespace gensvm_pcp::gensvm {

// The features L of a pivoted Cholesky factor, K = LLᵀ, for a semidefinite kernel. They cost a
// small part of an eigendecomposition, but keep the directions that the eigenvalue cutoff would
// drop.
class CholeskyFeatures final : public Features {
 public:
  CholeskyFeatures(const KernelBasis& basis, const Rows& x, RowList rows, Context& context);
  // Works out only the pivots' kernel values. Null if there are more than `most_rank` pivots.
  static std::unique_ptr<CholeskyFeatures> if_narrow(const KernelBasis& basis, const Rows& x,
                                                     RowList rows, size_t most_rank,
                                                     Context& context);

  Matrix to_predictor(const Matrix& coefficients) const override;
  // The coefficients that give the pivots these scores. Both begin with the translation.
  Matrix from_scores(const Matrix& scores) const;

  size_t rank() const { return design_->columns() - 1; }
  // Of the sizes of the kernel matrix's entries. if_narrow() does not know it.
  double largest_row_sum() const { return largest_row_sum_; }

 private:
  CholeskyFeatures() = default;
  // entry(i, j) is L's, for the row at order()[i].
  template <typename Entry>
  void store(size_t rank, const Entry& entry);

  double largest_row_sum_ = 0;
};

}  // namespace gensvm_pcp::gensvm
