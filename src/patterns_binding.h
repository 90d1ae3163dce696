#pragma once

#include <napi.h>

namespace gensvm_pcp {

// Exports patternsNoise, patternsExplain and patternsExplainNow.
void register_patterns(Napi::Object exports);

}  // namespace gensvm_pcp
