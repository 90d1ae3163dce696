#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

namespace gensvm_pcp::gensvm {

// The same orders on every platform, which std::shuffle does not promise.
class Shuffler {
 public:
  void shuffle(int32_t* items, size_t count) {
    for (; count > 1; --count) {
      state_ = state_ * 6364136223846793005u + 1442695040888963407u;
      std::swap(items[count - 1], items[((state_ >> 32) * count) >> 32]);
    }
  }

 private:
  uint64_t state_ = 1;
};

}  // namespace gensvm_pcp::gensvm
