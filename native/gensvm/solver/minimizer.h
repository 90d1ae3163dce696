#pragma once

#include <memory>

#include "core/context.h"
#include "gensvm/solver/objective.h"

namespace gensvm_pcp::gensvm {

// A margin this near to 1 counts as 1 in a solution.
inline constexpr double kSupportTolerance = 1e-8;

// Minimises one loss for one lambda after another, each from the solution before it.
// Coefficients and scores are contrasts (see simplex.h).
class Minimizer {
 public:
  virtual ~Minimizer() = default;

  // Starts from `coefficients` instead of zero. `lambda` is what they were fitted with, or 0.
  virtual void start_from(const Matrix& coefficients, double lambda) = 0;
  virtual Summary minimize(const Setting& setting) = 0;
  virtual const Objective& solution() const = 0;
};

}  // namespace gensvm_pcp::gensvm
