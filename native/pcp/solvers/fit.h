#pragma once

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

}  // namespace gensvm_pcp::pcp
