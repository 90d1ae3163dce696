#pragma once

#include "pcp/splitting/splitting.h"

namespace gensvm_pcp::pcp {

// Minimises λ‖S‖₁ + μ‖R(L + S)‖ over L of rank at most `rank`. There are many local minima, so it
// tries two starts and goes on from the one that leads lower. Extreme entries go to S untried:
// the least loss would spend a rank on each.
Fit root_pcp_noncvx(const Observations& data, const Loss& loss, size_t rank,
                    const Stopping& stopping, Progress& progress, Context& context);

}  // namespace gensvm_pcp::pcp
