#pragma once

#include <napi.h>

#include <cstddef>

// The only code that touches the contents of a typed array. WebAssembly cannot address them, and
// asking for their address there (Napi::TypedArrayOf does) leaves a copy in its small heap.
namespace gensvm_pcp {

// Native memory in rows of `row_bytes`, `stride_bytes` apart. In the array they lie end to end.
struct RowLayout {
  size_t rows, row_bytes, stride_bytes;
};

// A Float64Array or an Int32Array. Throws std::bad_alloc.
Napi::TypedArray new_typed_array(Napi::Env env, napi_typedarray_type type, size_t count);

// The array must be as long as the layout says.
void read_typed_array(Napi::TypedArray from, void* to, RowLayout layout);
void write_typed_array(Napi::TypedArray to, const void* from, RowLayout layout);

}  // namespace gensvm_pcp
