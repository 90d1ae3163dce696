#include "runtime_binding.h"

#include "linalg/runtime.h"

namespace gensvm_pcp {
namespace {

Napi::Value blas_info(const Napi::CallbackInfo& call) {
  const linalg::BlasInfo info = linalg::blas_info();
  Napi::Object result = Napi::Object::New(call.Env());
  result["version"] = info.version;
  result["kernel"] = info.kernel;
  result["static"] = info.is_static;
  return result;
}

}  // namespace

void register_runtime(Napi::Env env, Napi::Object exports) {
  linalg::prepare_blas();
  exports["blasInfo"] = Napi::Function::New(env, blas_info);
}

}  // namespace gensvm_pcp
