#pragma once

#include "gensvm/training_set.h"

namespace gensvm_pcp::gensvm {

// The positions, rising, of `set.data.landmarks` training rows: spread out, and most of them where
// classes meet. Reads neither `set.basis` nor `set.landmarks`.
std::vector<int32_t> choose_landmarks(const TrainingSet& set, Context& context);

}  // namespace gensvm_pcp::gensvm
