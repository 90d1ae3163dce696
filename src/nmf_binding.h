#pragma once

#include <napi.h>

namespace gensvm_pcp {

// Exports nmfFit.
void register_nmf(Napi::Object exports);

}  // namespace gensvm_pcp
