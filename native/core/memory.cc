#include "core/memory.h"

#include <atomic>
#include <cstdint>
#include <cstring>
#include <new>

// The sanitizers watch only the usual heap.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define GENSVM_PCP_HUGE_PAGES 1
#include <sys/mman.h>

#include "core/spare_blocks.h"
#endif

namespace gensvm_pcp {
namespace {

constexpr std::align_val_t kAlignment{64};

#ifdef GENSVM_PCP_HUGE_PAGES

// Touching a new matrix page by page can cost more than the arithmetic on it, above all in a
// virtual machine. So large ones ask for huge pages, and go back to the system as soon as they are
// freed.
constexpr size_t kHugePage = 2 << 20, kLeastMapped = kHugePage / 2;
// Matrices that all began on a page boundary would fight for the same cache sets.
constexpr size_t kOffsets = 16, kOffsetStep = 64 * 67;

SpareBlocks spare_blocks;

size_t mapped_size(size_t bytes) {
  return (bytes + kOffsets * kOffsetStep + kHugePage - 1) / kHugePage * kHugePage;
}

char* page_start(void* address) {
  return static_cast<char*>(address) - reinterpret_cast<uintptr_t>(address) % kHugePage;
}

void* map(size_t bytes) {
  const size_t size = mapped_size(bytes);
  void* mapping =
      mmap(nullptr, size + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  char *first = static_cast<char*>(mapping), *start = page_start(first + kHugePage - 1);
  if (start > first) munmap(first, start - first);
  munmap(start + size, first + kHugePage - start);
  madvise(start, size, MADV_HUGEPAGE);
  static std::atomic<size_t> count{0};
  return start + count++ % kOffsets * kOffsetStep;
}

#endif

}  // namespace

void* allocate_aligned(size_t bytes) {
#ifdef GENSVM_PCP_HUGE_PAGES
  if (bytes >= kLeastMapped) return map(bytes);
  if (SpareBlocks::suits(bytes)) {
    if (void* spare = spare_blocks.take(bytes)) return spare;
    bytes = SpareBlocks::rounded(bytes);
  }
#endif
  return ::operator new(bytes, kAlignment);
}

void* allocate_zeroed(size_t bytes) {
#ifdef GENSVM_PCP_HUGE_PAGES
  if (bytes >= kLeastMapped) return map(bytes);
#endif
  return std::memset(allocate_aligned(bytes), 0, bytes);
}

void free_aligned(void* memory, [[maybe_unused]] size_t bytes) noexcept {
#ifdef GENSVM_PCP_HUGE_PAGES
  if (bytes >= kLeastMapped) {
    munmap(page_start(memory), mapped_size(bytes));
    return;
  }
  if (SpareBlocks::suits(bytes) && spare_blocks.keep(memory, bytes)) return;
#endif
  ::operator delete(memory, kAlignment);
}

}  // namespace gensvm_pcp
