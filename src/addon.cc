#include <napi.h>

#include "apportion_binding.h"
#include "file_lock.h"
#include "gensvm_binding.h"
#include "jobs.h"
#include "nmf_binding.h"
#include "pages_binding.h"
#include "patterns_binding.h"
#include "pcp_binding.h"
#include "runtime_binding.h"

namespace {

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  gensvm_pcp::register_runtime(env, exports);
  gensvm_pcp::register_jobs(env, exports);
  gensvm_pcp::register_gensvm(env, exports);
  gensvm_pcp::register_file_lock(exports);
  gensvm_pcp::register_pages(exports);
  gensvm_pcp::register_pcp(exports);
  gensvm_pcp::register_nmf(exports);
  gensvm_pcp::register_patterns(exports);
  gensvm_pcp::register_apportion(exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(gensvm_pcp, initialize)
