#include "linalg/library/buffers.h"

#include <algorithm>
#include <cstdint>

#ifdef __linux__
#include <sys/mman.h>
#include <sys/resource.h>

#include <mutex>
#include <vector>

extern "C" {
__attribute__((weak)) void* blas_memory_alloc(int);
__attribute__((weak)) void blas_memory_free(void*);
}

namespace gensvm_pcp::linalg {
namespace {

// The largest that OpenBLAS uses on any processor, with its guard pages.
constexpr size_t kBufferBytes = size_t{129} << 20;
// One for a JavaScript thread and one for the pool.
constexpr size_t kEssentialBuffers = 2;

bool is_limited(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

bool can_map(size_t bytes) {
  void* const probe = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return probe != MAP_FAILED && munmap(probe, bytes) == 0;
}

// Beyond the essential ones, buffers leave three quarters of the room to the data.
bool has_room_after(size_t buffers) {
  return can_map(kBufferBytes * (buffers < kEssentialBuffers ? 1 : 3 * (buffers + 1)));
}

}  // namespace

size_t reserve_buffers(size_t wanted) {
  if (blas_memory_alloc == nullptr || !(is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA))) {
    return SIZE_MAX;
  }
  static std::mutex mutex;
  static size_t reserved = 0;
  const std::lock_guard lock(mutex);
  if (reserved >= wanted) return wanted;
  // Only by holding all at once does each become a buffer of its own.
  std::vector<void*> held;
  held.reserve(wanted);
  while (held.size() < wanted && (held.size() < reserved || has_room_after(held.size()))) {
    held.push_back(blas_memory_alloc(0));
  }
  std::for_each(held.begin(), held.end(), blas_memory_free);
  return reserved = held.size();
}

}  // namespace gensvm_pcp::linalg
#else
size_t gensvm_pcp::linalg::reserve_buffers(size_t) { return SIZE_MAX; }
#endif
