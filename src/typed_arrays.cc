#include "typed_arrays.h"

#include <cstring>
#include <new>

#include "core/error.h"

#ifdef __EMSCRIPTEN__
// In wasm/library.js.
extern "C" void copy_rows(napi_value array, const void* native, size_t rows, size_t row_bytes,
                          size_t stride_bytes, bool into_array);
#endif

namespace gensvm_pcp {
namespace {

#ifndef __EMSCRIPTEN__
void copy_rows(Napi::TypedArray array, const void* native, size_t rows, size_t row_bytes,
               size_t stride_bytes, bool into_array) {
  void* data = nullptr;
  napi_get_typedarray_info(array.Env(), array, nullptr, nullptr, &data, nullptr, nullptr);
  if (data == nullptr) throw Stopped();
  for (size_t row = 0; row < rows; ++row) {
    char* ours = static_cast<char*>(const_cast<void*>(native)) + row * stride_bytes;
    char* theirs = static_cast<char*>(data) + row * row_bytes;
    std::memcpy(into_array ? theirs : ours, into_array ? ours : theirs, row_bytes);
  }
}
#endif

void copy(Napi::TypedArray array, const void* native, RowLayout layout, bool into_array) {
  if (layout.rows == 0 || layout.row_bytes == 0) return;
  if (layout.row_bytes == layout.stride_bytes) layout = {1, layout.rows * layout.row_bytes, 0};
  copy_rows(array, native, layout.rows, layout.row_bytes, layout.stride_bytes, into_array);
}

}  // namespace

Napi::TypedArray new_typed_array(Napi::Env env, napi_typedarray_type type, size_t count) {
  const bool of_doubles = type == napi_float64_array;
  constexpr size_t kSmallCount = 1 << 14;
  if (count <= kSmallCount) {
    const size_t bytes = count * (of_doubles ? sizeof(double) : sizeof(int32_t));
    napi_value buffer = nullptr, array = nullptr;
    if (napi_create_arraybuffer(env, bytes, nullptr, &buffer) != napi_ok ||
        napi_create_typedarray(env, type, count, buffer, 0, &array) != napi_ok) {
      throw Napi::Error::New(env);
    }
    return {env, array};
  }
  // Node-API's own constructors end the process when memory runs out; JavaScript's throw.
  Napi::Value created;
  try {
    const auto constructor = env.Global().Get(of_doubles ? "Float64Array" : "Int32Array");
    const auto length = Napi::Number::New(env, static_cast<double>(count));
    created = constructor.As<Napi::Function>().New({length});
  } catch (const Napi::Error&) {
    throw std::bad_alloc();
  }
  require(created.IsTypedArray() && created.As<Napi::TypedArray>().TypedArrayType() == type &&
              created.As<Napi::TypedArray>().ElementLength() == count,
          "Float64Array and Int32Array must be the built-in constructors");
  return created.As<Napi::TypedArray>();
}

void read_typed_array(Napi::TypedArray from, void* to, RowLayout layout) {
  copy(from, to, layout, false);
}

void write_typed_array(Napi::TypedArray to, const void* from, RowLayout layout) {
  copy(to, from, layout, true);
}

}  // namespace gensvm_pcp
