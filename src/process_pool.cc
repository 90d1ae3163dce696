#include "process_pool.h"

#include <cstdio>
#include <cstdlib>

#include "linalg/library/buffers.h"
#include "linalg/library/runtime.h"

#ifdef __GLIBC__
#include <unistd.h>
#endif

namespace gensvm_pcp {
namespace {

// Never deleted: its threads are detached, and may outlive every static destructor.
ThreadPool* pool = nullptr;

#if defined(GENSVM_PCP_STATIC_BLAS)
// A thread that is still inside LAPACK can come to no harm: see static_blas.ld.
void stop_threads_at_exit() {
  std::atexit([] { pool->shut_down(std::chrono::milliseconds(50)); });
}
#elif defined(__GLIBC__)
// OpenBLAS unmaps its buffers when the process exits, which would crash a thread still using them.
void stop_threads_at_exit() {
  on_exit(
      [](int status, void*) {
        if (pool->shut_down(std::chrono::milliseconds(200))) return;
        // A call into BLAS cannot be interrupted, so leave without running the destructors.
        std::fflush(nullptr);
        _exit(status);
      },
      nullptr);
}
#elif defined(_WIN32)
// Windows ends the other threads before it unloads any library, so there is nobody to wait for.
void stop_threads_at_exit() {}
#else
void stop_threads_at_exit() {
  std::atexit([] { pool->shut_down(std::chrono::minutes(10)); });
}
#endif

size_t most_threads(size_t cores) {
  // One caller is JavaScript's thread, which predicts and finds ranks.
  const size_t callers = linalg::reserve_buffers(cores + ThreadPool::kSpareThreads + 1);
  return std::min(callers - 1, static_cast<size_t>(linalg::max_concurrent_callers()));
}

}  // namespace

bool has_room_for_blas() { return linalg::reserve_buffers(2) >= 2; }

ThreadPool& process_pool(size_t cores) {
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  if (pool == nullptr) {
    pool = new ThreadPool(cores, most_threads(cores));
    stop_threads_at_exit();
  }
  return *pool;
}

}  // namespace gensvm_pcp
