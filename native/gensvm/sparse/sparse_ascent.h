#pragma once

#include "gensvm/kernel/row_loss.h"
#include "gensvm/kernel/shuffler.h"
#include "gensvm/solver/objective.h"

namespace gensvm_pcp::gensvm {

// Raises the dual of a linear fit on a sparse design, by the method of kernel/ascent.h and in the
// units of kernel/dual_point.h. It keeps the features' weights in place of a kernel matrix, so a
// row's step costs only that row's entries.
class SparseAscent {
 public:
  struct Standing {
    // In the units of the loss. The minimum is at most `gap` below `loss`.
    double loss, gap;
  };

  // The first pulls are the hinges' gradient at `start`. set_lambda() must follow.
  SparseAscent(const Objective& start, const Targets& targets, const LossShape& shape);

  // How much more a typical row's pulls bend the dual through its features than through its hinge.
  double condition(double lambda) const { return mean_bend_ / (4 * lambda * loss_.width()); }

  // Scales the pulls to suit it.
  void set_lambda(double lambda);
  // Sweeps a few times over the rows that are not settled, and then looks at them all.
  Standing run_round(int sweeps);
  // As contrasts.
  Matrix coefficients() const;

 private:
  // What a row keeps, in one place in memory.
  struct Record {
    double &squared_norm, &conjugate;
    double *pulls, *earlier_pulls, *anchor;
  };

  Record record(size_t row);
  Entries features(size_t row) const;
  double cap(size_t row) const { return targets_.weights[row] * cap_per_weight_; }
  double squared_norm() const;
  void find_shortfalls(size_t row);
  void compare_scores(size_t own);
  void add_pulls(size_t row, const double* pulls);
  void take_pulls_of(const Objective& start);
  void scale_pulls(double factor);

  void sweep();
  void push_weights(double momentum);
  void fetch(size_t row);
  double step(size_t row, double momentum);
  Standing assess();

  const Rows& design_;
  const Targets& targets_;
  RowLoss loss_;
  Context& context_;
  const size_t classes_, rivals_;
  double mean_weight_ = 0, mean_bend_ = 0;
  double lambda_ = 0, cap_per_weight_ = 0, augmentation_ = 0;

  Matrix records_;
  // See class_weights.h. Row 0 has each class's sum of the rows' weights, which must come to 0.
  Matrix weights_, earlier_weights_;
  Vector translation_;
  // Sweeps since the momentum last overshot.
  double streak_ = 0;

  std::vector<int32_t> unsettled_;
  Shuffler shuffler_;
  Vector scores_, shortfalls_, pushed_, change_, factors_;
};

}  // namespace gensvm_pcp::gensvm
