#pragma once

#include "thread_pool.h"

namespace gensvm_pcp {

// Whether the address space has room for BLAS on one JavaScript thread and one pool thread.
// Call it before any BLAS call.
bool has_room_for_blas();

// The one pool that the main thread and all worker threads share. The first call sets its size.
ThreadPool& process_pool(size_t cores);

}  // namespace gensvm_pcp
