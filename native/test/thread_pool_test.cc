#include <numeric>
#include <thread>

#include "test/harness.h"
#include "test/pool_support.h"

namespace gensvm_pcp::test {
namespace {

using namespace std::chrono_literals;

std::shared_ptr<JobGroup> group_of(size_t cores) { return std::make_shared<JobGroup>(cores); }

// False if it does not come true in far longer than it should take.
template <typename Condition>
bool eventually(Condition holds) {
  const auto deadline = std::chrono::steady_clock::now() + 30s;
  while (!holds() && std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(200us);
  return holds();
}

// Jobs that stay running until they are let go or stopped.
struct Gate {
  std::atomic<int> inside{0}, entered{0}, permits{0};

  std::future<void> hold(ThreadPool& pool, const std::shared_ptr<JobGroup>& group,
                         MemoryClaim claim = {}) {
    return start(
        pool, group,
        [this](Context& context) {
          ++inside;
          ++entered;
          CHECK(eventually([&, left = false]() mutable {
            return left = left || context.stop_requested() || take_permit();
          }));
          --inside;
        },
        claim);
  }

  bool take_permit() {
    int seen = permits;
    return seen > 0 && permits.compare_exchange_strong(seen, seen - 1);
  }

  bool settles_at(int count) {
    const bool reached = eventually([&] { return inside == count; });
    std::this_thread::sleep_for(20ms);
    return reached && inside == count;
  }
};

TEST(pool_runs_each_job_once_for_many_submitters) {
  constexpr size_t kSubmitters = 4, kJobs = 500;
  std::vector<int> runs(kSubmitters * kJobs);
  ThreadPool pool(3, 8);
  std::vector<std::thread> submitters;
  for (size_t s = 0; s < kSubmitters; ++s) {
    submitters.emplace_back([&, s] {
      const auto shared = group_of(1 + s);
      std::vector<std::future<void>> jobs;
      for (size_t j = s * kJobs; j < (s + 1) * kJobs; ++j) {
        jobs.push_back(start(pool, j % 3 ? shared : group_of(2), [&, j](Context&) { ++runs[j]; }));
      }
      for (auto& job : jobs) job.get();
    });
  }
  for (auto& submitter : submitters) submitter.join();
  CHECK(runs == std::vector<int>(runs.size(), 1));
}

TEST(pool_gives_a_group_its_cores_and_no_more) {
  Gate gate;
  ThreadPool pool(8, 8);
  const auto group = group_of(3);
  for (int job = 0; job < 6; ++job) gate.hold(pool, group);
  CHECK(gate.settles_at(3));
}

TEST(pool_starts_small_work_while_large_work_holds_every_core) {
  Gate gate;
  ThreadPool pool(2, 8);
  const auto large = group_of(2);
  for (int job = 0; job < 6; ++job) gate.hold(pool, large);
  CHECK(gate.settles_at(2));
  CHECK(start(pool, group_of(2), [](Context&) { return 7; }).get() == 7);
  CHECK(gate.entered == 2);
}

TEST(pool_evens_out_groups_as_their_jobs_end) {
  Gate first, second;
  ThreadPool pool(4, 16);
  const auto early = group_of(4), late = group_of(4);
  for (int job = 0; job < 10; ++job) first.hold(pool, early);
  CHECK(first.settles_at(4));
  for (int job = 0; job < 10; ++job) second.hold(pool, late);
  CHECK(second.settles_at(1));
  first.permits = 2;
  CHECK(second.settles_at(2) && first.settles_at(2));
}

TEST(pool_does_not_start_a_thread_for_each_of_many_groups) {
  Gate gate;
  ThreadPool pool(2, 64);
  for (int job = 0; job < 60; ++job) gate.hold(pool, group_of(2));
  CHECK(gate.settles_at(2 + ThreadPool::kSpareThreads));
  gate.permits = 60;
  CHECK(eventually([&] { return gate.entered == 60; }));
}

TEST(pool_keeps_spare_threads_from_a_group_wider_than_itself) {
  Gate gate;
  ThreadPool pool(2, 64);
  const auto wide = group_of(128);
  for (int job = 0; job < 128; ++job) gate.hold(pool, wide);
  CHECK(gate.settles_at(60));
  CHECK(start(pool, group_of(1), [](Context&) { return 7; }).get() == 7);
}

TEST(pool_runs_as_many_jobs_as_memory_holds) {
  Gate gate;
  ThreadPool pool(8, 8);
  const auto group = group_of(8);
  for (int job = 0; job < 6; ++job) gate.hold(pool, group, {40, 100});
  CHECK(gate.settles_at(2) && pool.claimed_bytes() == 80);
  CHECK(start(pool, group_of(1), [](Context&) { return 7; }).get() == 7);
  gate.permits = 6;
  CHECK(eventually([&] { return gate.entered == 6 && pool.claimed_bytes() == 0; }));
}

TEST(pool_lets_no_lesser_claim_pass_one_that_waits) {
  Gate running, large, lesser;
  ThreadPool pool(8, 8);
  running.hold(pool, group_of(1), {40, 100});
  CHECK(running.settles_at(1));
  large.hold(pool, group_of(1), {150, 100});
  lesser.hold(pool, group_of(1), {10, 100});
  CHECK(large.settles_at(0) && lesser.settles_at(0));
  running.permits = 1;
  CHECK(large.settles_at(1) && lesser.settles_at(0));
  large.permits = 1;
  CHECK(lesser.settles_at(1));
}

TEST(pool_takes_a_stopped_group_out_of_the_line_for_memory) {
  Gate running, large, lesser;
  ThreadPool pool(8, 8);
  running.hold(pool, group_of(1), {40, 100});
  CHECK(running.settles_at(1));
  const auto group = group_of(1);
  large.hold(pool, group, {90, 100});
  lesser.hold(pool, group_of(1), {10, 100});
  CHECK(lesser.settles_at(0));
  pool.stop(*group);
  CHECK(lesser.settles_at(1) && running.inside == 1);
}

TEST(pool_stops_one_group_alone) {
  Gate stopped, other;
  ThreadPool pool(2, 8);
  const auto group = group_of(1);
  for (int job = 0; job < 3; ++job) stopped.hold(pool, group);
  other.hold(pool, group_of(1));
  CHECK(stopped.settles_at(1));
  group->stop();
  CHECK(eventually([&] { return stopped.entered == 3 && stopped.inside == 0; }));
  CHECK(other.settles_at(1));
}

TEST(pool_with_no_thread_refuses_work) {
  ThreadPool pool(2, 0);
  CHECK_THROWS(LimitError, pool.submit(group_of(1), [](Context&) {}));
}

TEST(pool_shuts_down_within_its_patience) {
  std::promise<void> release;
  ThreadPool pool(1, 1);
  start(pool, group_of(1), [&](Context&) { release.get_future().wait(); });
  CHECK(!pool.shut_down(10ms));
  release.set_value();
  CHECK(pool.shut_down(30s));
}

TEST(parallel_for_uses_all_cores_at_once) {
  std::atomic<int> arrived{0};
  on_threads(4, [&](Context& context) {
    context.parallel_for(4, [&](size_t) {
      ++arrived;
      CHECK(eventually([&] { return arrived == 4; }));
    });
  });
}

TEST(parallel_for_runs_each_block_once_when_nested_and_contended) {
  ThreadPool pool(4, 8);
  const auto sum_blocks = [](Context& context) {
    std::vector<int> visits(7 * 13);
    for (int round = 0; round < 100; ++round) {
      context.parallel_for(7, [&](size_t outer) {
        context.parallel_for(13, [&](size_t inner) { ++visits[outer * 13 + inner]; });
      });
    }
    return visits;
  };
  std::vector<std::future<std::vector<int>>> jobs;
  for (size_t cores : {1, 2, 4, 7}) jobs.push_back(start(pool, group_of(cores), sum_blocks));
  for (auto& job : jobs) CHECK(job.get() == std::vector<int>(7 * 13, 100));
}

TEST(parallel_for_throws_only_after_its_helpers_have_left) {
  on_threads(4, [](Context& context) {
    for (size_t failing = 0; failing < 40; ++failing) {
      std::vector<int> visits(40);
      const auto visit = [&](size_t block) {
        std::this_thread::sleep_for(50us);
        ++visits[block];
        if (block >= failing) throw NumericError("a block failed");
      };
      CHECK_THROWS(NumericError, context.parallel_for(visits.size(), visit));
      CHECK(std::accumulate(visits.begin(), visits.end(), size_t{0}) <= failing + 4);
    }
  });
}

TEST(parallel_for_ends_when_its_group_stops) {
  ThreadPool pool(3, 3);
  const auto group = group_of(3);
  auto job = start(pool, group, [&](Context& context) {
    context.parallel_for(SIZE_MAX / 2, [&](size_t block) {
      if (block == 1000) group->stop();
    });
  });
  CHECK_THROWS(Stopped, job.get());
}

}  // namespace
}  // namespace gensvm_pcp::test
