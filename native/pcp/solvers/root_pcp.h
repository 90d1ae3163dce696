#pragma once

#include "pcp/splitting/splitting.h"

namespace gensvm_pcp::pcp {

// Square-root PCP: minimises ‖L‖_* + λ‖S‖₁ + μ‖R(L + S)‖. Each fit starts from where the last one
// converged. The problem is convex, so that changes only the time taken.
class RootPcp {
 public:
  RootPcp(const Observations& data, Context& context) : data_(data), context_(context) {}

  Fit fit(const Loss& loss, const Stopping& stopping, Progress& progress);

 private:
  const Observations& data_;
  Context& context_;
  std::optional<Splitting> splitting_;
  bool is_warm_ = false;
};

}  // namespace gensvm_pcp::pcp
