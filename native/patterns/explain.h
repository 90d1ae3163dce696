#pragma once

#include <cstdint>
#include <vector>

#include "core/context.h"
#include "patterns/model.h"

namespace gensvm_pcp::patterns {

struct Breakdown {
  // Rows × sources. NaN in a row with nothing observed.
  Matrix strengths;
  // Row-major indices in rising order, and each event's size in standard deviations.
  std::vector<int32_t> events;
  std::vector<double> sizes;
};

Breakdown explain(const Samples& samples, const Sources& sources, const Noise& noise,
                  Context& context);

}  // namespace gensvm_pcp::patterns
