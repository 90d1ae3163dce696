#pragma once

#include "core/function_ref.h"

namespace gensvm_pcp::pcp {

// At one θ: how many entries of Y are clipped, and the sums of squares of the other residuals,
// where X is free and where it is held at 0. And ‖X − L‖.
struct Census {
  double clipped, free, held, disagreement;
};

struct NoiseScale {
  // That of the last census, and the one that it points to.
  double used, found;
  // How far t·Y is from where `found` would put it, with the sign of found − used.
  double error;
};

// Searches for the least θ ≥ 0 with ‖Y‖ ≤ μ. Each census is a pass over the matrix, so the search
// ends once its error is small beside the disagreement: mostly with the census of the guess.
NoiseScale find_noise_scale(double lambda, double mu, double step, double guess,
                            FunctionRef<Census(double theta)> take_census);

}  // namespace gensvm_pcp::pcp
