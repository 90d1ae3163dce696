#include "runtime_binding.h"

#include "linalg/library/runtime.h"
#include "linalg/library/self_check.h"
#include "simd/target.h"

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

Napi::Value simd_target(const Napi::CallbackInfo& call) {
  return Napi::String::New(call.Env(), simd::active_target_name());
}

Napi::Value find_blas_fault(const Napi::CallbackInfo& call) {
  return Napi::String::New(call.Env(), linalg::find_blas_fault());
}

}  // namespace

void register_runtime(Napi::Env env, Napi::Object exports) {
  linalg::prepare_blas();
  exports["blasInfo"] = Napi::Function::New(env, blas_info);
  exports["simdTarget"] = Napi::Function::New(env, simd_target);
  exports["findBlasFault"] = Napi::Function::New(env, find_blas_fault);
}

}  // namespace gensvm_pcp
