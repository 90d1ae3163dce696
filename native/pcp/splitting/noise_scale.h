#pragma once

#include <array>

#include "core/function_ref.h"

namespace gensvm_pcp::pcp {

// At one θ: how many entries of Y are clipped, and the sums of squares of the other residuals,
// first where X is free and then where it is held at 0.
using Census = std::array<double, 3>;

// The least θ ≥ 0 with ‖Y‖ ≤ μ, searched from a guess whose census is known. The error is of second
// order in the distance from the guess, so it vanishes faster than the splitting converges.
double find_noise_scale(double lambda, double mu, double step, double guess, Census census,
                        FunctionRef<Census(double theta)> take_census);

}  // namespace gensvm_pcp::pcp
