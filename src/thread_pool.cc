#include "thread_pool.h"

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <thread>

#ifndef _WIN32
#include <pthread.h>
#endif
#ifdef __linux__
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace gensvm_pcp {
namespace {

constexpr std::chrono::seconds kIdleLifetime{2};
// Four of 64: enough for small fits, and little loss to a machine with that many cores.
constexpr size_t kThreadsPerSpare = 16;

// At the event loop's own priority, a full pool makes it wait for whole time slices. But a nicer
// thread gives way to other programs too: each step costs it up to a fifth of its share.
// Linux gives each thread a nice value; elsewhere that call would slow the whole process.
void prepare_this_thread() {
#ifdef __linux__
  pthread_setname_np(pthread_self(), "gensvm-pcp");
  static const int niceness = [] {
    constexpr int kDefault = 3, kMost = 19;
    const char* given = std::getenv("GENSVM_PCP_NICE");
    const int more = given && *given ? std::clamp(std::atoi(given), 0, kMost) : kDefault;
    // Counted from the main thread, as one pool thread may start another.
    return std::min(getpriority(PRIO_PROCESS, static_cast<id_t>(getpid())) + more, kMost);
  }();
  setpriority(PRIO_PROCESS, 0, niceness);
#endif
}

}  // namespace

// A parallel-for in progress. Its owner always works on it, so it ends even if nobody helps.
struct ThreadPool::Loop {
  Loop(JobGroup& owner, const Context& owner_context, size_t blocks, FunctionRef<void(size_t)> call)
      : group(owner), context(owner_context), count(blocks), body(call) {}

  void drain() {
    try {
      for (size_t block = next++; block < count; block = next++) {
        context.check_stop();
        body(block);
      }
    } catch (...) {
      next = count;
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  }

  JobGroup& group;
  const Context& context;
  const size_t count;
  const FunctionRef<void(size_t)> body;
  std::atomic<size_t> next{0}, helpers{0};
  std::atomic<bool> failed{false};
  std::exception_ptr failure;
};

class ThreadPool::JobContext final : public Context {
 public:
  JobContext(ThreadPool& pool, JobGroup& group) : pool_(pool), group_(group) {}

  bool stop_requested() const override {
    return group_.stopped_.load(std::memory_order_relaxed) ||
           pool_.closing_.load(std::memory_order_relaxed);
  }

  void report(double iteration, double objective) override {
    group_.objective_.store(objective, std::memory_order_relaxed);
    group_.iteration_.store(iteration, std::memory_order_relaxed);
  }

 protected:
  void run_blocks(size_t count, FunctionRef<void(size_t)> body) override {
    if (group_.cores_ == 1) return Context::run_blocks(count, body);
    Loop loop(group_, *this, count, body);
    pool_.offer(loop);
    loop.drain();
    pool_.withdraw(loop);
    if (loop.failure) std::rethrow_exception(loop.failure);
  }

 private:
  ThreadPool& pool_;
  JobGroup& group_;
};

ThreadPool::ThreadPool(size_t cores, size_t most_threads)
    : cores_(cores),
      most_threads_(most_threads),
      most_shared_threads_(most_threads - most_threads / kThreadsPerSpare) {}

ThreadPool::~ThreadPool() {
  while (!shut_down(std::chrono::seconds(1))) continue;
}

void ThreadPool::submit(const std::shared_ptr<JobGroup>& group, Job job, MemoryClaim claim) {
  const std::lock_guard lock(mutex_);
  widest_ = std::max(threads_ > 0 ? widest_ : cores_, group->cores_);
  const bool will_wait = group->running_ + group->queue_.size() >= group->cores_;
  if (!will_wait && !wake_or_start_thread() && threads_ == 0) {
    throw LimitError("the system refused to start a thread; raise its thread or memory limit");
  }
  // So that a job is never left queued by a failure to list its group.
  if (waiting_.size() == waiting_.capacity()) waiting_.reserve(2 * waiting_.size() + 1);
  group->queue_.push_back({std::move(job), claim});
  if (group->queue_.size() == 1) waiting_.push_back(group);
}

void ThreadPool::stop(JobGroup& group) {
  const std::lock_guard lock(mutex_);
  group.stop();
  if (!group.queue_.empty() && has_room_for(group)) wake_or_start_thread();
}

uint64_t ThreadPool::claimed_bytes() {
  const std::lock_guard lock(mutex_);
  return claimed_;
}

bool ThreadPool::shut_down(std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  closing_ = true;
  work_arrived_.notify_all();
  return thread_left_.wait_for(lock, patience, [this] { return threads_ == 0; });
}

bool ThreadPool::has_room_for(const JobGroup& group) const {
  if (group.running_ >= group.cores_) return false;
  const size_t shared = std::min(std::max(cores_, group.cores_), most_shared_threads_);
  return group.running_ == 0 || running_ < shared;
}

// A stopped group's jobs end before they allocate.
uint64_t ThreadPool::next_claim(const JobGroup& group) {
  return group.stopped_.load(std::memory_order_relaxed) ? 0 : group.queue_.front().claim.bytes;
}

bool ThreadPool::has_memory_for(const JobGroup& group) const {
  return claimed_ == 0 || claimed_ + next_claim(group) <= group.queue_.front().claim.room;
}

void ThreadPool::offer(Loop& loop) {
  const std::lock_guard lock(mutex_);
  loops_.push_back(&loop);
  if (has_room_for(loop.group)) wake_or_start_thread();
}

void ThreadPool::withdraw(Loop& loop) {
  std::unique_lock lock(mutex_);
  loops_.erase(std::find(loops_.begin(), loops_.end(), &loop));
  lock.unlock();
  // Helpers are on their last block, which is mostly shorter than a sleep and a wake-up.
  const auto patient_until = std::chrono::steady_clock::now() + std::chrono::milliseconds(1);
  while (loop.helpers > 0) {
    if (std::chrono::steady_clock::now() < patient_until) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(std::chrono::microseconds(50));
    }
  }
}

bool ThreadPool::wake_or_start_thread() {
  if (sleeping_ > wakeups_) {
    ++wakeups_;
    work_arrived_.notify_one();
    return true;
  }
  const size_t most = std::min(most_threads_, widest_ + kSpareThreads);
  if (threads_ >= most || !start_thread()) return false;
  ++threads_;
  return true;
}

#ifdef _WIN32
bool ThreadPool::start_thread() {
  try {
    std::thread([this] { work(); }).detach();
    return true;
  } catch (const std::exception&) {
    return false;
  }
}
#else
// std::thread's stack is too small for OpenBLAS under musl, and follows ulimit -s under glibc.
bool ThreadPool::start_thread() {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) return false;
  pthread_attr_setstacksize(&attributes, size_t{4} << 20);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  const auto run = [](void* pool) -> void* {
    static_cast<ThreadPool*>(pool)->work();
    return nullptr;
  };
  pthread_t thread;
  const bool started = pthread_create(&thread, &attributes, run, this) == 0;
  pthread_attr_destroy(&attributes);
  return started;
}
#endif

void ThreadPool::work() {
  prepare_this_thread();
  std::unique_lock lock(mutex_);
  while (run_next_job(lock) || help_with_loop(lock) || wait_for_work(lock)) continue;
  --threads_;
  thread_left_.notify_all();
}

bool ThreadPool::run_next_job(std::unique_lock<std::mutex>& lock) {
  auto chosen = waiting_.end();
  size_t ready_jobs = 0;
  bool is_line_held = false;
  for (auto group = waiting_.begin(); group != waiting_.end(); ++group) {
    if (!has_room_for(**group)) continue;
    if (next_claim(**group) > 0 && (is_line_held || !has_memory_for(**group))) {
      // Lesser claims that kept passing a group with nothing running would starve it.
      is_line_held = is_line_held || (*group)->running_ == 0;
      continue;
    }
    ready_jobs += std::min((*group)->queue_.size(), (*group)->cores_ - (*group)->running_);
    if (chosen == waiting_.end() || (*group)->running_ < (*chosen)->running_) chosen = group;
  }
  if (chosen == waiting_.end()) return false;

  const std::shared_ptr<JobGroup> group = *chosen;
  const uint64_t claim = next_claim(*group);
  Job job = std::move(group->queue_.front().job);
  group->queue_.pop_front();
  // To the back of the line, so that equally served groups take turns.
  std::rotate(chosen, chosen + 1, waiting_.end());
  if (group->queue_.empty()) waiting_.pop_back();
  ++group->running_;
  ++running_;
  claimed_ += claim;
  if (ready_jobs > 1 && running_ < cores_) wake_or_start_thread();

  lock.unlock();
  JobContext context(*this, *group);
  job(context);
  job = nullptr;
  lock.lock();
  --group->running_;
  --running_;
  claimed_ -= claim;
  return true;
}

bool ThreadPool::help_with_loop(std::unique_lock<std::mutex>& lock) {
  const auto found = std::find_if(loops_.begin(), loops_.end(), [this](const Loop* loop) {
    return loop->next < loop->count && has_room_for(loop->group);
  });
  if (found == loops_.end()) return false;

  Loop& loop = **found;
  ++loop.helpers;
  ++loop.group.running_;
  ++running_;
  if (loop.next + 1 < loop.count && has_room_for(loop.group)) wake_or_start_thread();

  lock.unlock();
  loop.drain();
  lock.lock();
  --loop.group.running_;
  --running_;
  --loop.helpers;
  return true;
}

bool ThreadPool::wait_for_work(std::unique_lock<std::mutex>& lock) {
  ++sleeping_;
  work_arrived_.wait_for(lock, kIdleLifetime, [this] { return wakeups_ > 0 || closing_; });
  --sleeping_;
  if (wakeups_ == 0) return false;
  --wakeups_;
  return true;
}

}  // namespace gensvm_pcp
