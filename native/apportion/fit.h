#pragma once

#include "apportion/problem.h"

namespace gensvm_pcp::apportion {

struct Effort {
  // The descent ends once the loss has fallen by less than this share, plus `slack`, in 20 steps.
  double tolerance = 1e-4, slack = 0;
  double max_iterations = 5000;
};

// Random profiles, on each species' own scale.
Factors random_start(const Data& data, size_t sources, uint32_t seed);

// These profiles, with the contributions that suit them.
Factors start_from_profiles(const Data& data, Matrix profiles, Context& context);

// A cold start keeps its contributions from 0 up at first, since negative ones lead it astray.
Fit fit(const Data& data, Factors start, bool is_cold, const Constraints& constraints,
        const Effort& effort, Context& context);

// Each source of `own` against each of `base`, over the samples.
Matrix correlations(const Matrix& own, const Matrix& base);

}  // namespace gensvm_pcp::apportion
