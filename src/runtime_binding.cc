#include "runtime_binding.h"

#include "linalg/library/runtime.h"
#include "linalg/library/self_check.h"
#include "simd/target.h"

#if defined(_WIN32)
#include <windows.h>
#elif defined(__APPLE__)
#include <dlfcn.h>
#endif

namespace gensvm_pcp {
namespace {

// Pool threads outlive the Worker that loaded the addon, so it must never be unloaded. On Linux
// the linker sees to that.
void stay_loaded() {
  [[maybe_unused]] static const char inside_addon = 0;
#if defined(_WIN32)
  HMODULE addon = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     reinterpret_cast<LPCWSTR>(&inside_addon), &addon);
#elif defined(__APPLE__)
  Dl_info addon{};
  if (dladdr(&inside_addon, &addon) != 0) dlopen(addon.dli_fname, RTLD_LAZY | RTLD_NODELETE);
#endif
}

Napi::Value blas_info(const Napi::CallbackInfo& call) {
  const linalg::BlasInfo info = linalg::blas_info();
  Napi::Object result = Napi::Object::New(call.Env());
  result["name"] = info.name;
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
  stay_loaded();
  linalg::prepare_blas();
  exports["blasInfo"] = Napi::Function::New(env, blas_info);
  exports["simdTarget"] = Napi::Function::New(env, simd_target);
  exports["findBlasFault"] = Napi::Function::New(env, find_blas_fault);
}

}  // namespace gensvm_pcp
