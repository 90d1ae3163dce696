#pragma once

#include "pcp/data/observations.h"

namespace gensvm_pcp::pcp {

// Writes the data, with 0 where they are missing.
void fill_with_zeros(const Observations& data, double* guess, Context& context);

// Writes the data with their largest entries clipped, so that outliers start outside L, and with
// the missing ones taken from a rough fit of rank 1. Zeros there would look like strong noise.
void fill_and_clip(const Observations& data, double* guess, Context& context);

}  // namespace gensvm_pcp::pcp
