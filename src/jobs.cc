#include "jobs.h"

#include <algorithm>
#include <mutex>
#include <unordered_map>

#include "errors.h"
#include "linalg/library/stop_scope.h"
#include "process_pool.h"
#include "values.h"

namespace gensvm_pcp {
namespace {

// A JobGroup as its JavaScript thread sees it.
struct Group {
  std::shared_ptr<JobGroup> jobs;
  ThreadPool& pool;
  bool is_stopped = false;
  // Its jobs that keep the process alive.
  size_t awaited = 0;
  // Of each job that is started from here on.
  MemoryClaim claim{};
};

// Carries finished jobs from pool threads to one JavaScript thread. Jobs share ownership of it, so
// they may outlive that thread: after close(), what they post is dropped.
class Mailbox {
 public:
  struct Letter {
    napi_deferred promise;
    Finish finish;
    std::exception_ptr failure;
  };

  static std::shared_ptr<Mailbox> open(Napi::Env env);

  // JavaScript thread.
  void expect(Napi::Env env, napi_deferred promise, const std::shared_ptr<Group>& group) {
    {
      const std::lock_guard lock(mutex_);
      // So that post() cannot run out of memory.
      if (letters_.capacity() <= expected_.size()) letters_.reserve(2 * expected_.size() + 1);
    }
    expected_.emplace(promise, group);
    if (!group->is_stopped) set_awaited(env, *group, group->awaited + 1);
  }

  // JavaScript thread. A stopped job may be deep in LAPACK, and the process need not wait for it.
  void stop(Napi::Env env, Group& group) {
    group.pool.stop(*group.jobs);
    group.is_stopped = true;
    set_awaited(env, group, 0);
  }

  // Any thread.
  void post(Letter letter) {
    const std::lock_guard lock(mutex_);
    if (doorbell_ == nullptr) return;
    letters_.push_back(std::move(letter));
    if (napi_call_threadsafe_function(doorbell_, nullptr, napi_tsfn_nonblocking) != napi_ok) {
      doorbell_ = nullptr;
    }
  }

 private:
  void set_awaited(Napi::Env env, Group& group, size_t count) {
    const bool was_awaiting = awaited_ > 0;
    awaited_ = awaited_ - group.awaited + count;
    group.awaited = count;
    // WebAssembly's Node-API counts these calls.
    if (was_awaiting == (awaited_ > 0)) return;
    const std::lock_guard lock(mutex_);
    if (doorbell_ == nullptr) return;
    (awaited_ > 0 ? napi_ref_threadsafe_function : napi_unref_threadsafe_function)(env, doorbell_);
  }

  void deliver_one(Napi::Env env) {
    Letter letter;
    {
      const std::lock_guard lock(mutex_);
      if (letters_.empty() || doorbell_ == nullptr) return;
      letter = std::move(letters_.front());
      letters_.erase(letters_.begin());
    }
    const auto group = std::move(expected_.extract(letter.promise).mapped());
    if (!group->is_stopped) set_awaited(env, *group, group->awaited - 1);
    try {
      if (letter.failure) std::rethrow_exception(letter.failure);
      napi_resolve_deferred(env, letter.promise, letter.finish(env));
    } catch (...) {
      napi_reject_deferred(env, letter.promise, to_js_error(env, std::current_exception()));
    }
  }

  void close() {
    const std::lock_guard lock(mutex_);
    doorbell_ = nullptr;
    letters_.clear();
    for (const auto& [promise, group] : expected_) group->jobs->stop();
    expected_.clear();
  }

  std::unordered_map<napi_deferred, std::shared_ptr<Group>> expected_;
  size_t awaited_ = 0;
  std::mutex mutex_;
  napi_threadsafe_function doorbell_ = nullptr;
  std::vector<Letter> letters_;
};

std::shared_ptr<Mailbox> Mailbox::open(Napi::Env env) {
  auto mailbox = std::make_shared<Mailbox>();
  const auto on_ring = [](napi_env live_env, napi_value, void* context, void*) {
    if (live_env != nullptr) static_cast<Mailbox*>(context)->deliver_one(live_env);
  };
  const auto on_finalize = [](napi_env, void* owner, void*) {
    delete static_cast<std::shared_ptr<Mailbox>*>(owner);
  };
  const napi_status status =
      napi_create_threadsafe_function(env, nullptr, nullptr, Napi::String::New(env, "gensvm-pcp"),
                                      0, 1, new std::shared_ptr<Mailbox>(mailbox), on_finalize,
                                      mailbox.get(), on_ring, &mailbox->doorbell_);
  if (status != napi_ok) throw Napi::Error::New(env);
  napi_unref_threadsafe_function(env, mailbox->doorbell_);
  // Hooks run last-added first, so this one runs before Node frees the thread-safe function.
  env.AddCleanupHook([mailbox] { mailbox->close(); });
  return mailbox;
}

const std::shared_ptr<Mailbox>& mailbox_of(Napi::Env env) {
  return *env.GetInstanceData<std::shared_ptr<Mailbox>>();
}

Napi::Value create_group(const Napi::CallbackInfo& info) {
  const Fields options(info[0]);
  const size_t cores = options.count("cores"), machine_cores = options.count("machineCores");
  require(cores > 0 && machine_cores > 0, "cores must be at least 1");
  const Group group{std::make_shared<JobGroup>(cores), process_pool(machine_cores)};
  return make_handle(info.Env(), std::make_shared<Group>(group));
}

Napi::Value claim_memory(const Napi::CallbackInfo& info) {
  const Fields claim(info[1]);
  const double bytes = claim.number("bytes"), room = claim.number("room");
  require(bytes >= 0 && bytes < 0x1p53 && room >= 0 && room < 0x1p53, "a claim must be in bytes");
  read_handle<Group>(info[0])->claim = {static_cast<uint64_t>(bytes), static_cast<uint64_t>(room)};
  return info.Env().Undefined();
}

Napi::Value claimed_bytes(const Napi::CallbackInfo& info) {
  const uint64_t bytes = process_pool(Fields(info[0]).count("machineCores")).claimed_bytes();
  return Napi::Number::New(info.Env(), static_cast<double>(bytes));
}

Napi::Value stop_group(const Napi::CallbackInfo& info) {
  mailbox_of(info.Env())->stop(info.Env(), *read_handle<Group>(info[0]));
  return info.Env().Undefined();
}

Napi::Value group_progress(const Napi::CallbackInfo& info) {
  const auto jobs = read_handle<Group>(info[0])->jobs;
  auto progress = Napi::Object::New(info.Env());
  progress["iteration"] = jobs->iteration();
  progress["objective"] = jobs->objective();
  return progress;
}

Napi::Value release(const Napi::CallbackInfo& info) {
  release_handle(info[0]);
  return info.Env().Undefined();
}

}  // namespace

Napi::Value start_job(Napi::Value group_handle, Work work) {
  const Napi::Env env = group_handle.Env();
  const auto group = read_handle<Group>(group_handle);
  const auto mailbox = mailbox_of(env);

  napi_deferred promise = nullptr;
  napi_value promise_value = nullptr;
  if (napi_create_promise(env, &promise, &promise_value) != napi_ok) throw Stopped();
  mailbox->expect(env, promise, group);
  try {
    group->pool.submit(
        group->jobs,
        [mailbox, promise, work = std::move(work)](Context& context) {
          Mailbox::Letter letter{promise, nullptr, nullptr};
          try {
            context.check_stop();
            const linalg::StopScope stoppable(context);
            letter.finish = work(context);
          } catch (...) {
            letter.failure = std::current_exception();
          }
          mailbox->post(std::move(letter));
        },
        group->claim);
  } catch (...) {
    mailbox->post({promise, nullptr, std::current_exception()});
  }
  return {env, promise_value};
}

void register_jobs(Napi::Env env, Napi::Object exports) {
  if (!has_room_for_blas()) {
    throw Napi::Error::New(env,
                           "OpenBLAS needs 260 MB more of address space; raise ulimit -v or -d");
  }
  env.SetInstanceData(new std::shared_ptr<Mailbox>(Mailbox::open(env)));
  export_function(exports, "createGroup", create_group);
  export_function(exports, "claimMemory", claim_memory);
  export_function(exports, "claimedBytes", claimed_bytes);
  export_function(exports, "stopGroup", stop_group);
  export_function(exports, "groupProgress", group_progress);
  export_function(exports, "release", release);
}

}  // namespace gensvm_pcp
