#pragma once

#include "gensvm/kernel/dual_point.h"
#include "gensvm/kernel/shuffler.h"
#include "gensvm/kernel/working_block.h"

namespace gensvm_pcp::gensvm {

// Solves the plain kernel problem through its dual, for one lambda after another.
//
// Each round picks the rows whose pulls may still move, raises the dual over them in single
// precision (see Ascent), and then works out every row's scores in double precision. Those give the
// duality gap, which bounds the distance to the minimum.
class DualSolver {
 public:
  // How long to go on before giving up.
  enum class Patience { while_cheap, to_the_end };

  // `block` outlives the solver, so that the next one can use its rows again.
  DualSolver(const KernelMatrix& kernel, WorkingBlock& block, const LossShape& shape);

  // Both start from a model that was fitted with `lambda`: its predictor, or its scores on these
  // rows, as contrasts.
  void start_from_predictor(const Matrix& predictor, double lambda);
  void start_from_scores(const Matrix& scores, double lambda);

  Summary minimize(const Setting& setting, Patience patience);
  const Expansion& solution() const { return point_; }

 private:
  struct Standing {
    double loss, gap, dual;
  };
  // A row without weight, and its largest shortfall.
  struct Newcomer {
    int32_t row;
    double shortfall;
  };

  void set_lambda(double lambda);
  double suit_pulls(double lambda);
  double accuracy_in_doubt(bool has_all) const;
  Standing assess(double accuracy);
  bool add_newcomers(std::vector<Newcomer> newcomers, std::vector<int32_t>& chosen);
  bool choose_rows(double slack);
  void adopt(const DualPoint& part);
  size_t used_rows() const;

  const KernelMatrix& kernel_;
  WorkingBlock& block_;
  const Targets targets_;
  RowLoss loss_;
  DualPoint point_;
  double lambda_ = 0;
  Vector row_gaps_, shortfalls_, pulls_;
  Shuffler shuffler_;
};

}  // namespace gensvm_pcp::gensvm
