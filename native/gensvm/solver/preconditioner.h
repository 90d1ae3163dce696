#pragma once

#include "gensvm/solver/objective.h"
#include "linalg/cholesky.h"

namespace gensvm_pcp::gensvm {

// Whether a sparse design has no room for a complete factor, and so rests on the diagonal.
bool is_too_wide_and_sparse(const Rows& design, size_t contrasts);

// The Hessian as it was at some earlier point: factored exactly on the leading features, and by
// its diagonal on the rest. When all features lead, a fresh one solves Newton's equations outright.
// Costs are rough counts of processor cycles. They are never timed, so results stay reproducible.
class Preconditioner {
 public:
  explicit Preconditioner(Objective& objective);

  // Takes the hinge term's Hessian at the objective's point. factor() must follow.
  void measure();
  // Adds the penalty, and `damping` on the translation.
  void factor(double damping);
  void solve(const Matrix& right_side, Matrix& solution);

  bool is_complete() const { return leading_ == objective_.design().columns(); }
  bool can_grow() const { return leading_ < most_leading_; }
  // measure() must follow.
  void grow();

  double product_cost() const;
  double rebuild_cost() const { return rebuild_cost(leading_); }
  double growth_cost() const { return rebuild_cost(grown()); }

 private:
  size_t grown() const;
  double rebuild_cost(size_t leading) const;
  void resize(size_t leading);
  void assemble(double damping, double jitter);

  Objective& objective_;
  const size_t contrasts_, most_leading_;
  size_t leading_ = 0;
  double terms_per_curved_row_;
  Matrix pair_grams_, diagonal_, inverse_diagonal_;
  linalg::Cholesky cholesky_;
  Vector packed_, last_class_;
};

}  // namespace gensvm_pcp::gensvm
