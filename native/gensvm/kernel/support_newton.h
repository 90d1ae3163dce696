#pragma once

#include "gensvm/features/cholesky_features.h"
#include "gensvm/kernel/kernel_matrix.h"
#include "gensvm/kernel/row_loss.h"

namespace gensvm_pcp::gensvm {

// Solves the plain kernel problem by Newton's method, on a Cholesky factor of some rows' kernel
// matrix. Leaving rows out can only lower the loss, so a solution that costs the other rows nothing
// is that of the whole problem. Until then, the rows that it fails are taken in.
//
// Its cost is cubic in the support vectors, but hardly grows as lambda falls.
class SupportNewton {
 public:
  // Begins with the rows that `hint` uses, unless all rows are cheap.
  SupportNewton(const KernelMatrix& kernel, const LossShape& shape, const Expansion& hint);

  // Empty if the rows that it needs do not fit in the cache.
  std::optional<Summary> minimize(const Setting& setting);
  // Lets go of the rows that are no support vectors, for the next call of minimize(). False if the
  // solution would not get smaller.
  bool shed_rows();
  const Expansion& solution() const { return solution_; }

 private:
  bool factor();
  void start_minimizer();
  void adopt_solution();
  double largest_shortfall(size_t row);
  double loss_outside();
  void choose_rows(bool may_drop);

  const KernelMatrix& kernel_;
  const LossShape shape_;
  const Targets targets_;
  const RowLoss loss_;
  Expansion solution_;
  // The lambda that the solution suits; 0 if it is no start.
  double lambda_ = 0;
  bool is_shedding_ = false;
  Vector shortfalls_;

  // The rows to fit, as positions among the training rows, rising.
  std::vector<int32_t> positions_;
  std::unique_ptr<CholeskyFeatures> features_;
  // Null while the above are not of `positions_`.
  std::unique_ptr<Minimizer> minimizer_;
};

}  // namespace gensvm_pcp::gensvm
