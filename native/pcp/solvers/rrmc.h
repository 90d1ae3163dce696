#pragma once

#include "pcp/data/observations.h"
#include "pcp/solvers/fit.h"

namespace gensvm_pcp::pcp {

// Rank-based robust matrix completion. Hands over the fit of each rank from 1 to `rank` in turn.
// The method has no test of convergence: every stage that ends has given its defined result.
void rrmc(const Observations& data, size_t rank, double eta, Context& context,
          FunctionRef<void(size_t rank, const Fit&)> on_stage);

}  // namespace gensvm_pcp::pcp
