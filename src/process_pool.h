#pragma once

#include "thread_pool.h"

namespace gensvm_pcp {

// The one pool that the main thread and all worker threads share. The first call sets its size.
ThreadPool& process_pool(size_t cores);

}  // namespace gensvm_pcp
