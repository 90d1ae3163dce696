#pragma once

#include "pcp/data/observations.h"
#include "pcp/fit/fit.h"

namespace gensvm_pcp::pcp {

// The ranks whose fits are wanted. The stages after the last are not run.
struct Stages {
  size_t first = 0, last = 0;
  // Between so many iterations, and but for a stage's last, the singular vectors are only followed.
  size_t exact_every = 1;
};

// Rank-based robust matrix completion. Hands over the fit of each wanted rank in turn. `rank` sets
// the length of every stage, so a stage has the same bits whichever others are wanted.
// The method has no test of convergence: every stage that ends has given its defined result.
void rrmc(const Observations& data, size_t rank, double eta, Stages wanted, Progress& progress,
          Context& context, FunctionRef<void(size_t rank, const Fit&)> on_stage);

}  // namespace gensvm_pcp::pcp
