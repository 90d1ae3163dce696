#pragma once

#include <napi.h>

namespace gensvm_pcp {

// Exports pcpOpen, pcpFit, pcpAssess and pcpRank, whose types are in lib/pcp/fit/native.ts.
void register_pcp(Napi::Object exports);

}  // namespace gensvm_pcp
