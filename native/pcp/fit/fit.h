#pragma once

#include <optional>
#include <vector>

#include "pcp/spectrum/spectrum.h"

namespace gensvm_pcp::pcp {

// A solver's answer. The solver may write over L and S when it is next used.
struct Fit {
  // Packed. At an extreme entry they add up to its stand-in, unless `has_whole_extremes`.
  Entries<double> low_rank, sparse;
  // Those of L, if the solver knows them.
  std::optional<Components> components;
  // What those three are multiplied by to give the caller's numbers.
  double unit;
  // In the caller's unit.
  double objective;
  size_t iterations;
  bool converged;
  bool has_whole_extremes = false;
};

// Where a solver tells its objective, in the caller's unit, as it goes.
class Progress {
 public:
  Progress(Context& context, bool keeps_all) : context_(context), keeps_all_(keeps_all) {}

  // If so, a solver must note every iteration, even where that takes an extra pass.
  bool keeps_all() const { return keeps_all_; }

  // For the part of the objective that the iteration does not see.
  void add_to_each(double offset) { offset_ = offset; }

  // Iterations count from 1. A second figure for an iteration replaces the first.
  void note(size_t iteration, double objective) {
    objective += offset_;
    context_.report(static_cast<double>(iteration), objective);
    if (!keeps_all_) return;
    objectives_.resize(iteration);
    objectives_.back() = objective;
  }

  const std::vector<double>& objectives() const { return objectives_; }

 private:
  Context& context_;
  const bool keeps_all_;
  double offset_ = 0;
  std::vector<double> objectives_;
};

}  // namespace gensvm_pcp::pcp
