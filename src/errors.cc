#include "errors.h"

#include <new>

#include "core/error.h"

namespace gensvm_pcp {
namespace {

constexpr const char* kOutOfMemory =
    "there was not enough memory; use fewer cores or less data, or give the process more memory";

// In plain Node-API, whose failures are statuses: the wrapper's would end the process when a
// worker thread is being terminated.
napi_value create_error(napi_env env, const char* code, const char* message) {
  napi_value code_value = nullptr, message_value = nullptr, error = nullptr;
  napi_create_string_utf8(env, code, NAPI_AUTO_LENGTH, &code_value);
  napi_create_string_utf8(env, message, NAPI_AUTO_LENGTH, &message_value);
  napi_create_error(env, code_value, message_value, &error);
  napi_value yes = nullptr;
  napi_get_boolean(env, true, &yes);
  napi_set_named_property(env, error, "isFromAddon", yes);
  return error;
}

// Unwrapping what JavaScript threw calls JavaScript, and so can fail in turn.
napi_value thrown_value(const Napi::Error& error) {
  try {
    return error.Value();
  } catch (const Napi::Error&) {
    return nullptr;
  }
}

}  // namespace

napi_value to_js_error(Napi::Env env, std::exception_ptr failure) noexcept {
  const auto coded = [env](const char* code, const char* message) {
    return create_error(env, code, message);
  };
  try {
    std::rethrow_exception(failure);
  } catch (const Napi::Error& error) {
    return thrown_value(error);
  } catch (const Stopped& error) {
    return coded("ERR_STOPPED", error.what());
  } catch (const InvalidInput& error) {
    return coded("ERR_INVALID_DATA", error.what());
  } catch (const LimitError& error) {
    return coded("ERR_LIMIT", error.what());
  } catch (const std::bad_alloc&) {
    return coded("ERR_LIMIT", kOutOfMemory);
  } catch (const std::length_error&) {
    return coded("ERR_LIMIT", kOutOfMemory);
  } catch (const std::exception& error) {
    return coded("ERR_NUMERIC", error.what());
  }
}

void export_function(Napi::Object exports, const char* name,
                     Napi::Value (*function)(const Napi::CallbackInfo&)) {
  const auto guarded = [function](const Napi::CallbackInfo& info) -> Napi::Value {
    try {
      return function(info);
    } catch (...) {
      napi_throw(info.Env(), to_js_error(info.Env(), std::current_exception()));
      return {};
    }
  };
  exports.Set(name, Napi::Function::New(exports.Env(), guarded, name));
}

}  // namespace gensvm_pcp
