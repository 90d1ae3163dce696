#pragma once

#include "gensvm/kernel/dual_point.h"
#include "gensvm/kernel/shuffler.h"
#include "gensvm/kernel/working_block.h"

namespace gensvm_pcp::gensvm {

// Raises the dual over a working block's rows, while the others keep their pulls.
//
// A sweep gives each row its best pulls, in random order. Unlike conjugate gradients, that is not
// slowed by the kernel's few large eigenvalues. Nesterov's momentum between sweeps brings their
// number down to the square root of condition(). The translation is the multiplier of an augmented
// Lagrangian, which draws each class's sum of weights to 0.
class Ascent {
 public:
  struct Goal {
    // The block's gap may be `accuracy` times the dual, which starts at `dual`, or else `enough`.
    double accuracy, dual, enough;
    double most_sweeps;
  };

  Ascent(const WorkingBlock& block, const DualPoint& whole, RowLoss& loss, Context& context);

  // How much more a typical row's pulls bend the dual through the kernel than through its hinge.
  double condition() const { return condition_; }
  // Returns the number of sweeps, which is at least 1.
  double run(const Goal& goal);
  // A column per row of the block. Its sums are the scores under the centred kernel.
  const DualPoint& point() const { return point_; }

 private:
  void sweep();
  void score_without(size_t row, double diagonal);
  void step(size_t row);
  bool is_idle(size_t row) const;
  void spread_steps();
  double finish_sweep();
  void extrapolate(double momentum);
  double gap(double accuracy);

  const WorkingBlock& block_;
  RowLoss& loss_;
  Context& context_;
  // Steps wait until a batch of them can be spread to the other rows in one pass. Rows take their
  // turns in runs of neighbours, so that a row's values with a large batch lie in few cache lines.
  const size_t classes_, batch_size_, run_length_;
  DualPoint point_;
  double condition_, augmentation_;
  // Each class's sum of weights, over all training rows.
  Vector totals_;

  // As the sweep before left them.
  Matrix earlier_weights_, earlier_sums_;
  Vector earlier_totals_;
  double earlier_linear_part_ = 0;

  // What this sweep has added to the sums, but for the last class, which balances the others.
  // Single precision is ample for a change.
  std::vector<float, AlignedAllocator<float>> change_storage_;
  View<float> changes_;
  // The steps that wait, in the block's unit, and their rows.
  Matrix steps_;
  std::vector<int32_t> stepped_;
  size_t waiting_ = 0;
  Matrix anchors_;
  Vector scores_, shortfalls_, pulls_;
  std::vector<int32_t> runs_;
  // For each row, the sweeps that will pass it over.
  std::vector<uint8_t> rests_;
  Shuffler shuffler_;
};

}  // namespace gensvm_pcp::gensvm
