#pragma once

#include <algorithm>
#include <cstddef>

#include "core/error.h"
#include "core/function_ref.h"

namespace gensvm_pcp {

// What a solver gets from whoever runs it. The base class is serial, silent and never stops.
class Context {
 public:
  virtual ~Context() = default;

  virtual bool stop_requested() const { return false; }
  virtual void report(double /*iteration*/, double /*objective*/) {}

  void check_stop() const {
    if (stop_requested()) throw Stopped();
  }

  // Calls body(0) to body(count - 1) in any order, perhaps on several threads. For equal bits on
  // any number of threads, let `count` depend on the problem alone, and combine results in order.
  void parallel_for(size_t count, FunctionRef<void(size_t)> body) {
    if (count == 1) {
      body(0);
    } else {
      run_blocks(count, body);
    }
  }

 protected:
  virtual void run_blocks(size_t count, FunctionRef<void(size_t)> body) {
    for (size_t block = 0; block < count; ++block) {
      check_stop();
      body(block);
    }
  }
};

// Cuts `items` into at most `most` equal blocks that are each worth handing to another thread.
class Blocks {
 public:
  Blocks(size_t items, double operations_per_item, size_t most = 64, size_t multiple = 8)
      : items_(items) {
    const double worthwhile = static_cast<double>(items) * operations_per_item / kOperations;
    size_t wanted = static_cast<size_t>(std::clamp(worthwhile, 1.0, static_cast<double>(most)));
    if (wanted > 1) wanted -= wanted % 2;
    size_ = std::max<size_t>(1, (items + wanted * multiple - 1) / (wanted * multiple)) * multiple;
    count_ = std::max<size_t>(1, (items + size_ - 1) / size_);
  }

  size_t count() const { return count_; }
  size_t begin(size_t block) const { return block * size_; }
  size_t end(size_t block) const { return std::min(items_, (block + 1) * size_); }

 private:
  // Multiply-adds that take a few times as long as waking a thread.
  static constexpr double kOperations = 2e6;
  size_t items_, size_, count_;
};

}  // namespace gensvm_pcp
