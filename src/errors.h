#pragma once

#include <napi.h>

#include <exception>

namespace gensvm_pcp {

// A JavaScript Error whose `code` tells lib/native which GensvmPcpError it stands for.
// Null if JavaScript can no longer run.
napi_value to_js_error(Napi::Env env, std::exception_ptr failure) noexcept;

// Exports a function whose C++ exceptions all become JavaScript errors.
void export_function(Napi::Object exports, const char* name,
                     Napi::Value (*function)(const Napi::CallbackInfo&));

}  // namespace gensvm_pcp
