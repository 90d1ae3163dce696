#pragma once

#include "gensvm/problem.h"

namespace gensvm_pcp::gensvm {

// The Newton solver's view of the loss at one point, for tests to hold against finite differences.
// Matrices are contrasts (see simplex.h).
struct Probe {
  double loss;
  Matrix gradient;
  Matrix hessian_times_direction;
  // That product, solved with the assembled and factored Hessian: the direction again.
  Matrix recovered_direction;
};

// Takes the data's rows as the design itself, so their first column should be all ones.
Probe probe(const Dataset& data, const Setting& setting, const Matrix& point,
            const Matrix& direction);

}  // namespace gensvm_pcp::gensvm
