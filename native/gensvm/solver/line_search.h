#pragma once

#include "gensvm/solver/objective.h"

namespace gensvm_pcp::gensvm {

// Finds a step near the minimum along the aimed line, whose slope at 0 is not positive. The
// objective is left with that step tried. Returns it, or 0 if rounding hides every decrease.
double search_line(Objective& objective, double first_slope);

}  // namespace gensvm_pcp::gensvm
