#include <napi.h>

#include "runtime_binding.h"

namespace {

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  gensvm_pcp::register_runtime(env, exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(gensvm_pcp, initialize)
