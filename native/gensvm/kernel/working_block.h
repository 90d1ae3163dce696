#pragma once

#include "gensvm/kernel/kernel_matrix.h"

namespace gensvm_pcp::gensvm {

// The kernel values among the rows being worked on, in single precision. They are centred in the
// kernel's feature space. The translation makes up for that, and the diagonal, which sets the pace
// of coordinate steps, shrinks severalfold for a smooth kernel.
class WorkingBlock {
 public:
  // Rising positions are the quickest to load.
  void load(const KernelMatrix& kernel, std::vector<int32_t> positions);
  void release() { *this = {}; }

  size_t size() const { return positions_.size(); }
  const std::vector<int32_t>& positions() const { return positions_; }
  // Padded with zeros to kFloatPadding, and in units of unit(), which keeps them in range.
  View<const float> values() const { return {storage_.data(), size(), stride_, stride_}; }
  double unit() const { return unit_; }
  double diagonal(size_t i) const { return unit_ * std::max(values()(i, i), 0.0f); }
  // Centring lowers row i's score by this times the sum of the weights, and by a constant.
  double tilt(size_t i) const { return shifts_[i] - mean_shift_; }

 private:
  std::vector<int32_t> positions_;
  Vector shifts_;
  double unit_ = 1, mean_shift_ = 0;
  size_t stride_ = 0;
  std::vector<float, ZeroedAllocator<float>> storage_;
};

}  // namespace gensvm_pcp::gensvm
