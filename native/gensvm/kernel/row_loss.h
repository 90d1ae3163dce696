#pragma once

#include "gensvm/problem.h"

namespace gensvm_pcp::gensvm {

// One row's loss, cap · ‖hinges‖_p, and its part in the dual problem. Arrays have an entry per
// rival class. A "shortfall" is 1 − margin, and a "pull" is the dual variable that goes with it: at
// the minimum, the pulls are the loss's gradient. The "conjugate" is the loss's Fenchel conjugate
// at the pulls.
class RowLoss {
 public:
  RowLoss(const LossShape& shape, size_t classes);

  size_t rivals() const { return rivals_; }
  // Of the hinge's quadratic zone.
  double width() const { return width_; }
  bool needs_anchor() const { return p_ > 1; }

  // For a cap of 1.
  double value(const double* shortfalls) const;
  // Writes the gradient to `pulls`, and returns its conjugate.
  double pulls_at(const double* shortfalls, double cap, double* pulls) const;
  // Moves any pulls to where the conjugate is finite, and returns an upper bound of it.
  double make_feasible(double cap, double* pulls) const;
  // Whether the pulls are at bounds that no change of a shortfall by `slack` would take them from.
  bool is_settled(const double* shortfalls, const double* pulls, double cap, double slack) const;

  // Replaces the pulls with the best ones while all other rows keep theirs, and returns their
  // conjugate. Pulls b lower shortfall j from unpulled[j] by diagonal · (b_j + Σb). If needed,
  // `anchor` keeps this row's shortfalls from call to call; it starts as zeros.
  double best_pulls(const double* unpulled, double cap, double diagonal, double* pulls,
                    double* anchor);

 private:
  struct Row {
    const double* unpulled;
    double cap, diagonal;
  };

  double hinge(double shortfall) const;
  double emphasis(double share) const;
  double gradient(const double* shortfalls, double cap, double* pulls) const;
  double best_separate_pulls(const Row& row, double* pulls) const;
  double best_coupled_pulls(const Row& row, double* pulls, double* shortfalls);
  double write_residual(const Row& row, const double* shortfalls, const double* pulls);
  void find_direction(const Row& row, const double* shortfalls, const double* pulls, double norm);
  double search_line(const Row& row, double* shortfalls, double* pulls);

  const size_t rivals_;
  const double p_, width_, inverse_width_;
  Vector residual_, direction_, flexibility_;
};

}  // namespace gensvm_pcp::gensvm
