#pragma once

#include "gensvm/problem.h"

namespace gensvm_pcp::gensvm {

// The training rows as a solver sees them: a column of ones, then features that are centred,
// reordered or rotated to suit it, none of which changes the loss. The conversions treat each row
// of coefficients alike, so they serve contrasts and simplex coordinates.
class Features {
 public:
  virtual ~Features() = default;

  const Rows& design() const { return *design_; }
  // For each row of the design, its position among the training rows.
  const std::vector<int32_t>& order() const { return order_; }

  // A translation, then a weight per scaled feature, or per training row for a kernel.
  virtual Matrix to_predictor(const Matrix& coefficients) const = 0;

 protected:
  std::unique_ptr<Rows> design_;
  std::vector<int32_t> order_;
};

}  // namespace gensvm_pcp::gensvm
