#pragma once

#include <cstddef>

namespace gensvm_pcp::linalg {

// OpenBLAS maps a work buffer for each concurrent caller, keeps it, and spins for ever if it cannot
// have one. So under a limit on address space (ulimit -v or -d), this maps them ahead, and returns
// for how many callers it could: at most `wanted`. With no such limit it returns SIZE_MAX.
size_t reserve_buffers(size_t wanted);

}  // namespace gensvm_pcp::linalg
