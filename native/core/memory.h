#pragma once

#include <cstddef>

namespace gensvm_pcp {

// Memory aligned for the widest vector register. Throws std::bad_alloc.
void* allocate_aligned(size_t bytes);
void* allocate_zeroed(size_t bytes);
void free_aligned(void* memory, size_t bytes) noexcept;

}  // namespace gensvm_pcp
