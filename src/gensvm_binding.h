#pragma once

#include <napi.h>

namespace gensvm_pcp {

// Exports the functions that lib/gensvm/native.ts declares, and gensvmProbe for the tests.
void register_gensvm(Napi::Env env, Napi::Object exports);

}  // namespace gensvm_pcp
