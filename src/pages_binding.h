#pragma once

#include <napi.h>

namespace gensvm_pcp {

// Exports preferHugePages.
void register_pages(Napi::Object exports);

}  // namespace gensvm_pcp
