#include "gensvm/kernel/working_block.h"

#include <cmath>

#include "gensvm/kernel/combine.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

constexpr size_t kCentreRows = 32;

}  // namespace

void WorkingBlock::load(const KernelMatrix& kernel, std::vector<int32_t> positions) {
  positions_.clear();
  const size_t count = positions.size();
  std::vector<int32_t> sample(std::min(count, kCentreRows));
  const auto place_of = [&](size_t s) { return s * count / sample.size(); };
  for (size_t s = 0; s < sample.size(); ++s) sample[s] = positions[place_of(s)];
  shifts_ = kernel.means(positions, sample);
  double centre_norm = 0;
  for (size_t s = 0; s < sample.size(); ++s)
    centre_norm += shifts_[place_of(s)] / static_cast<double>(sample.size());
  const double typical = linalg::sum_of_sizes(shifts_.data(), count) / static_cast<double>(count);
  unit_ = std::isnormal(typical) ? typical : 1;
  mean_shift_ = 0;
  for (size_t i = 0; i < count; ++i) {
    shifts_[i] -= centre_norm / 2;
    mean_shift_ += shifts_[i] / static_cast<double>(count);
  }

  // An odd number of cache lines, so that neighbouring rows fall in different cache sets.
  stride_ = ((count + kFloatPadding - 1) / kFloatPadding | 1) * kFloatPadding;
  if (storage_.size() < count * stride_) {
    storage_ = decltype(storage_)();
    storage_.resize(count * stride_);
  }
  const View<float> block{storage_.data(), count, count, stride_};
  kernel.write_block(positions, shifts_, 1 / unit_, block);
  for (size_t i = 0; i < count; ++i) std::fill(block.row(i) + count, block.row(i + 1), 0.0f);
  positions_ = std::move(positions);
}

}  // namespace gensvm_pcp::gensvm
