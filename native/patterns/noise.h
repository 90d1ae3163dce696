#pragma once

#include <optional>

#include "core/context.h"
#include "patterns/model.h"

namespace gensvm_pcp::patterns {

// Learns each column's noise, and the thresholds for events unless one is given, by fitting the
// samples and studying what is left in turn. `levels` holds the usual size of each column's values.
Noise estimate_noise(const Samples& samples, const Sources& sources, const Vector& levels,
                     std::optional<double> threshold, Context& context);

}  // namespace gensvm_pcp::patterns
