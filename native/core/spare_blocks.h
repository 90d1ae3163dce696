#pragma once

#include <array>
#include <cstddef>
#include <mutex>

namespace gensvm_pcp {

// A few freed blocks of middling size, kept for the next task. The C library would hand them back
// to the system, and every task would pay again for touching their pages.
class SpareBlocks {
 public:
  static constexpr size_t kSmallest = 64 << 10, kLargest = 1 << 20;

  static bool suits(size_t bytes) { return bytes > kSmallest / 2 && bytes <= kLargest; }
  // The size to allocate, so that the block can serve others like it.
  static size_t rounded(size_t bytes) { return kSmallest << shelf_for(bytes); }

  // Null if there is none.
  void* take(size_t bytes) {
    const std::lock_guard lock(mutex_);
    Shelf& shelf = shelves_[shelf_for(bytes)];
    return shelf.count > 0 ? shelf.blocks[--shelf.count] : nullptr;
  }

  // False if the shelf is full.
  bool keep(void* block, size_t bytes) {
    const std::lock_guard lock(mutex_);
    Shelf& shelf = shelves_[shelf_for(bytes)];
    if (shelf.count == shelf.blocks.size()) return false;
    shelf.blocks[shelf.count++] = block;
    return true;
  }

 private:
  // Five shelves of six hold under 12 MB.
  struct Shelf {
    std::array<void*, 6> blocks{};
    size_t count = 0;
  };

  static size_t shelf_for(size_t bytes) {
    size_t shelf = 0;
    while ((kSmallest << shelf) < bytes) ++shelf;
    return shelf;
  }

  std::mutex mutex_;
  std::array<Shelf, 5> shelves_{};
};

}  // namespace gensvm_pcp
