#pragma once

#include <cstdint>

#include "core/context.h"
#include "nmf/factors.h"

namespace gensvm_pcp::nmf {

// The larger signed half of each leading singular pair (Boutsidis and Gallopoulos, 2008).
Factors svd_start(ConstMatrixView a, size_t rank, const Context& context);

// Uniform factors whose product has the mean of a. The same on every platform.
Factors random_start(ConstMatrixView a, size_t rank, uint32_t seed, uint32_t number);

}  // namespace gensvm_pcp::nmf
