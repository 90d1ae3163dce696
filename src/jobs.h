#pragma once

#include <napi.h>

#include <functional>

#include "core/context.h"

namespace gensvm_pcp {

// Runs on the JavaScript thread, and makes the value that the promise resolves with.
using Finish = std::function<Napi::Value(Napi::Env)>;
// Runs on a pool thread. It owns all that it reads, and holds no JavaScript value.
using Work = std::function<Finish(Context&)>;

// Queues work in the group that `group` is a handle to, and returns its promise.
Napi::Value start_job(Napi::Value group, Work work);

// Exports createGroup, stopGroup, groupProgress and release.
void register_jobs(Napi::Env env, Napi::Object exports);

}  // namespace gensvm_pcp
