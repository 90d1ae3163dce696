#include "process_pool.h"

#include <cstdio>
#include <cstdlib>

#include "linalg/runtime.h"

#ifdef __GLIBC__
#include <unistd.h>
#endif

namespace gensvm_pcp {
namespace {

ThreadPool* pool = nullptr;

// OpenBLAS unmaps its buffers when the process exits, which would crash a thread still using them.
#ifdef __GLIBC__
void stop_threads_at_exit() {
  on_exit(
      [](int status, void*) {
        if (pool->shut_down(std::chrono::milliseconds(200))) return;
        // A LAPACK call cannot be interrupted, so leave without running the destructors.
        std::fflush(nullptr);
        _exit(status);
      },
      nullptr);
}
#else
void stop_threads_at_exit() {
  std::atexit([] { pool->shut_down(std::chrono::minutes(10)); });
}
#endif

}  // namespace

ThreadPool& process_pool(size_t cores) {
  static std::once_flag created;
  std::call_once(created, [cores] {
    // Never deleted: its threads are detached, and may outlive every static destructor.
    pool = new ThreadPool(cores, static_cast<size_t>(linalg::max_concurrent_callers()));
    stop_threads_at_exit();
  });
  return *pool;
}

}  // namespace gensvm_pcp
