#pragma once

#include "apportion/fit.h"

namespace gensvm_pcp::apportion {

struct Displacement {
  double value;
  // The fit furthest out whose loss is within the rise.
  Factors factors;
};

// How far an element can go up (+1) or down (−1) until the loss, with all else refitted, has risen
// by `rise`. `base` must be converged.
Displacement displace(const Data& data, const Factors& base, Constraints constraints,
                      Element element, double direction, double rise, Context& context);

}  // namespace gensvm_pcp::apportion
