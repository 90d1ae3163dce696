#pragma once

#include <napi.h>

namespace gensvm_pcp {

// Exports lockFile and unlockFile, which Node's own fs module lacks. Neither ever waits.
void register_file_lock(Napi::Object exports);

}  // namespace gensvm_pcp
