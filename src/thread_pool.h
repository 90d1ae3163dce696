#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "core/context.h"

namespace gensvm_pcp {

// A job starts when its `bytes` and those of all running jobs come to at most `room`, or else
// when it is the only one with a claim. Jobs end by themselves, so a wait for memory always ends.
struct MemoryClaim {
  uint64_t bytes = 0, room = 0;
};

// The jobs of one fit or search: they share a core budget and a stop flag.
class JobGroup {
 public:
  explicit JobGroup(size_t cores) : cores_(cores) {}

  // Running jobs unwind at their next check. Queued ones still start, and see the flag at once.
  void stop() { stopped_.store(true, std::memory_order_relaxed); }

  double iteration() const { return iteration_.load(std::memory_order_relaxed); }
  double objective() const { return objective_.load(std::memory_order_relaxed); }

 private:
  friend class ThreadPool;

  struct Queued {
    std::function<void(Context&)> job;
    MemoryClaim claim;
  };

  const size_t cores_;
  std::atomic<bool> stopped_{false};
  std::atomic<double> iteration_{0}, objective_{0};
  // Guarded by the pool's mutex.
  std::deque<Queued> queue_;
  size_t running_ = 0;
};

// Threads start on demand and end when idle. Groups share `cores` threads evenly, but a group with
// nothing running gets a spare thread at once, so that small work does not queue behind large.
class ThreadPool {
 public:
  // A job must not throw.
  using Job = std::function<void(Context&)>;

  // Each one takes a share of the processor from the event loop, and memory for its job.
  static constexpr size_t kSpareThreads = 16;

  ThreadPool(size_t cores, size_t most_threads);
  ~ThreadPool();

  // Throws LimitError if the pool has no thread and cannot start one.
  void submit(const std::shared_ptr<JobGroup>& group, Job job, MemoryClaim claim = {});

  // As `group.stop()`, and its jobs that wait for memory leave the line at once.
  void stop(JobGroup& group);

  // The sum of the running jobs' claims.
  uint64_t claimed_bytes();

  // Stops all work for good. False if a thread is still busy when the time is up.
  bool shut_down(std::chrono::milliseconds patience);

 private:
  class JobContext;
  struct Loop;

  bool has_room_for(const JobGroup& group) const;
  static uint64_t next_claim(const JobGroup& group);
  bool has_memory_for(const JobGroup& group) const;
  void offer(Loop& loop);
  void withdraw(Loop& loop);
  bool wake_or_start_thread();
  bool start_thread();
  void work();
  bool run_next_job(std::unique_lock<std::mutex>& lock);
  bool help_with_loop(std::unique_lock<std::mutex>& lock);
  bool wait_for_work(std::unique_lock<std::mutex>& lock);

  const size_t cores_, most_threads_;
  // However many cores groups ask for, the threads beyond these stay spare.
  const size_t most_shared_threads_;
  std::atomic<bool> closing_{false};
  std::mutex mutex_;
  std::condition_variable work_arrived_, thread_left_;
  std::vector<std::shared_ptr<JobGroup>> waiting_;
  std::vector<Loop*> loops_;
  size_t threads_ = 0, running_ = 0, sleeping_ = 0, wakeups_ = 0;
  uint64_t claimed_ = 0;
  // The most cores that a group has had since the pool last had no thread.
  size_t widest_ = 0;
};

}  // namespace gensvm_pcp
