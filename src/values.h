#pragma once

#include <napi.h>

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <string>
#include <vector>

#include "core/error.h"
#include "core/matrix.h"

// Conversions between JavaScript and native values. Readers copy, so that no thread ever touches
// JavaScript's memory, and throw InvalidInput for a value of the wrong type.
namespace gensvm_pcp {

// The properties of one JavaScript object.
class Fields {
 public:
  explicit Fields(Napi::Value value);

  // False for undefined and null.
  bool has(const char* name) const;
  bool is_text(const char* name) const;
  double number(const char* name) const;
  // A whole number from 0 to 2³¹ − 1.
  size_t count(const char* name) const;
  bool boolean(const char* name) const;
  // The position of a string among `choices`.
  size_t choice(const char* name, std::initializer_list<const char*> choices) const;
  // From a Float64Array.
  Vector doubles(const char* name) const;
  // From an Int32Array whose entries are all at least 0 and under `bound`.
  std::vector<int32_t> indices(const char* name, size_t bound) const;
  // From { rows, columns, data: Float64Array }.
  Matrix matrix(const char* name) const;
  // The same, in the layout that `create` gives.
  Matrix matrix(const char* name, Matrix (*create)(size_t rows, size_t columns)) const;
  Fields object(const char* name) const;
  std::vector<Fields> objects(const char* name) const;

 private:
  Napi::Object object_;
};

// As a Float64Array and as an Int32Array.
Napi::Value to_js(Napi::Env env, const double* values, size_t count);
Napi::Value to_js(Napi::Env env, const int32_t* values, size_t count);
// As { rows, columns, data: Float64Array }.
Napi::Object to_js(Napi::Env env, ConstMatrixView matrix);

template <typename T, typename Allocator>
auto to_js(Napi::Env env, const std::vector<T, Allocator>& values) {
  return to_js(env, values.data(), values.size());
}

// A native object that JavaScript holds as an opaque value. Jobs share ownership, so releasing or
// collecting the handle never pulls memory from under a thread.
Napi::Value make_untyped_handle(Napi::Env env, std::shared_ptr<void> object, const void* type);
std::shared_ptr<void> read_untyped_handle(Napi::Value handle, const void* type);
// Lets go of the object now, without waiting for the garbage collector.
void release_handle(Napi::Value handle);

template <typename T>
inline char handle_type;

template <typename T>
Napi::Value make_handle(Napi::Env env, std::shared_ptr<T> object) {
  return make_untyped_handle(env, std::move(object), &handle_type<T>);
}

template <typename T>
std::shared_ptr<T> read_handle(Napi::Value handle) {
  return std::static_pointer_cast<T>(read_untyped_handle(handle, &handle_type<T>));
}

}  // namespace gensvm_pcp
