#pragma once

#include "pcp/splitting/splitting.h"

namespace gensvm_pcp::pcp {

// Square-root PCP: minimises ‖L‖_* + λ‖S‖₁ + μ‖R(L + S)‖. The problem is convex, so a warm start
// from where `splitting` last converged changes only the time taken.
Fit root_pcp(Splitting& splitting, const Loss& loss, const Stopping& stopping, bool warm,
             Progress& progress);

}  // namespace gensvm_pcp::pcp
