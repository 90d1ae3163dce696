#pragma once

#include <napi.h>

namespace gensvm_pcp {

// Exports patternsNoise, patternsApportion and patternsApportionNow.
void register_patterns(Napi::Object exports);

}  // namespace gensvm_pcp
