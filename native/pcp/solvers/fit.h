#pragma once

#include <vector>

#include "pcp/data/layout.h"

namespace gensvm_pcp::pcp {

// A solver's answer. L and S are packed, in the unit of the observations, and the solver writes
// over them when it is next used.
struct Fit {
  Entries<double> low_rank, sparse;
  // In the caller's unit.
  double objective;
  size_t iterations;
  bool converged;
};

// Where a solver tells its objective, in the caller's unit, as it goes.
class Progress {
 public:
  Progress(Context& context, bool keeps_all) : context_(context), keeps_all_(keeps_all) {}

  // If so, a solver must note every iteration, even where that takes an extra pass.
  bool keeps_all() const { return keeps_all_; }

  // Iterations count from 1. A second figure for an iteration replaces the first.
  void note(size_t iteration, double objective) {
    context_.report(static_cast<double>(iteration), objective);
    if (!keeps_all_) return;
    objectives_.resize(iteration);
    objectives_.back() = objective;
  }

  const std::vector<double>& objectives() const { return objectives_; }

 private:
  Context& context_;
  const bool keeps_all_;
  std::vector<double> objectives_;
};

}  // namespace gensvm_pcp::pcp
