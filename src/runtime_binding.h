#pragma once

#include <napi.h>

namespace gensvm_pcp {

// Prepares BLAS, and exports what JavaScript may ask about it.
void register_runtime(Napi::Env env, Napi::Object exports);

}  // namespace gensvm_pcp
