#pragma once

#include <future>

#include "thread_pool.h"

namespace gensvm_pcp::test {

// Submits `work`, and returns the future of its value or exception.
template <typename Work>
auto start(ThreadPool& pool, const std::shared_ptr<JobGroup>& group, Work work,
           MemoryClaim claim = {}) {
  using Result = decltype(work(std::declval<Context&>()));
  const auto task = std::make_shared<std::packaged_task<Result(Context&)>>(std::move(work));
  auto future = task->get_future();
  pool.submit(
      group, [task](Context& context) { (*task)(context); }, claim);
  return future;
}

// Runs `work` with a parallel-for of this many threads.
template <typename Work>
auto on_threads(size_t cores, Work work) {
  ThreadPool pool(cores, cores);
  return start(pool, std::make_shared<JobGroup>(cores), std::move(work)).get();
}

// Asks to stop at its `checks`-th check, and from then on.
class StoppingContext final : public Context {
 public:
  explicit StoppingContext(size_t checks) : left_(checks) {}
  bool stop_requested() const override { return left_ == 0 || --left_ == 0; }

 private:
  mutable size_t left_;
};

// Stops `work` at ever later checks, so that the sanitizers see it unwind from many places.
// Returns how many times it stopped before it first ran to its end.
template <typename Work>
size_t count_stops(Work work) {
  for (size_t stops = 0, checks = 1;; ++stops, checks += 1 + checks / 2) {
    StoppingContext context(checks);
    try {
      work(context);
      return stops;
    } catch (const Stopped&) {
    }
  }
}

}  // namespace gensvm_pcp::test
