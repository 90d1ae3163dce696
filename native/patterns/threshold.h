#pragma once

#include <vector>

namespace gensvm_pcp::patterns {

// The size above which a residual is an event. `sizes` are those of all measurements, in rising
// order, and noise is taken to be what lies from `lowest` to `highest`.
//
// The tail of the noise is extrapolated from its quantiles, as that of a normal or a log-normal
// distribution (Tukey's g). The threshold is then Benjamini and Hochberg's: it is strict where
// events are few, and lets noise make up a small share of them where they are many.
double event_threshold(const std::vector<double>& sizes, double lowest, double highest);

}  // namespace gensvm_pcp::patterns
