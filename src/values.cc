#include "values.h"

#include <cmath>

namespace gensvm_pcp {
namespace {

constexpr napi_type_tag kHandleTag = {0x67656e73766d2d70, 0x63702d68616e646c};

struct Handle {
  std::shared_ptr<void> object;
  const void* type;
};

[[noreturn]] void reject(const char* name, const std::string& rule) {
  throw InvalidInput(std::string(name) + " must be " + rule);
}

template <typename T>
Napi::TypedArrayOf<T> typed_array(Napi::Value value, napi_typedarray_type type, const char* name,
                                  const char* rule) {
  if (!value.IsTypedArray() || value.As<Napi::TypedArray>().TypedArrayType() != type) {
    reject(name, rule);
  }
  return value.As<Napi::TypedArrayOf<T>>();
}

Napi::Float64Array float64_array(Napi::Value value, const char* name) {
  return typed_array<double>(value, napi_float64_array, name, "a Float64Array");
}

// Node-API's own constructors end the process when memory runs out; JavaScript's throw.
template <typename T>
Napi::TypedArrayOf<T> new_array(Napi::Env env, const char* constructor, napi_typedarray_type type,
                                size_t count) {
  constexpr size_t kSmallCount = 1 << 14;
  if (count <= kSmallCount) return Napi::TypedArrayOf<T>::New(env, count, type);
  Napi::Value created;
  try {
    const auto length = Napi::Number::New(env, static_cast<double>(count));
    created = env.Global().Get(constructor).As<Napi::Function>().New({length});
  } catch (const Napi::Error&) {
    throw std::bad_alloc();
  }
  auto array = typed_array<T>(created, type, constructor, "the built-in constructor");
  if (array.ElementLength() != count) reject(constructor, "the built-in constructor");
  return array;
}

Napi::Float64Array new_doubles(Napi::Env env, size_t count) {
  return new_array<double>(env, "Float64Array", napi_float64_array, count);
}

Handle& unwrap(Napi::Value value) {
  require(value.IsExternal() && value.As<Napi::External<Handle>>().CheckTypeTag(&kHandleTag),
          "the value must be a handle that this addon made");
  return *value.As<Napi::External<Handle>>().Data();
}

}  // namespace

Fields::Fields(Napi::Value value) {
  require(value.IsObject(), "the value must be an object");
  object_ = value.As<Napi::Object>();
}

bool Fields::has(const char* name) const {
  const Napi::Value value = object_.Get(name);
  return !value.IsUndefined() && !value.IsNull();
}

bool Fields::is_text(const char* name) const { return object_.Get(name).IsString(); }

double Fields::number(const char* name) const {
  const Napi::Value value = object_.Get(name);
  if (!value.IsNumber()) reject(name, "a number");
  return value.As<Napi::Number>().DoubleValue();
}

size_t Fields::count(const char* name) const {
  const double value = number(name);
  if (!(value >= 0 && value <= INT32_MAX) || value != std::floor(value)) {
    reject(name, "a whole number from 0 to 2147483647");
  }
  return static_cast<size_t>(value);
}

bool Fields::boolean(const char* name) const {
  const Napi::Value value = object_.Get(name);
  if (!value.IsBoolean()) reject(name, "true or false");
  return value.As<Napi::Boolean>().Value();
}

size_t Fields::choice(const char* name, std::initializer_list<const char*> choices) const {
  const Napi::Value value = object_.Get(name);
  if (!value.IsString()) reject(name, "a string");
  const auto found =
      std::find(choices.begin(), choices.end(), value.As<Napi::String>().Utf8Value());
  if (found == choices.end()) reject(name, "one of the known names");
  return static_cast<size_t>(found - choices.begin());
}

Vector Fields::doubles(const char* name) const {
  const auto array = float64_array(object_.Get(name), name);
  return Vector(array.Data(), array.Data() + array.ElementLength());
}

std::vector<int32_t> Fields::indices(const char* name, size_t bound) const {
  const auto array =
      typed_array<int32_t>(object_.Get(name), napi_int32_array, name, "an Int32Array");
  // Checked after the copy, because another thread may be writing to shared memory.
  std::vector<int32_t> values(array.Data(), array.Data() + array.ElementLength());
  for (const int32_t value : values) {
    if (value < 0 || static_cast<size_t>(value) >= bound) {
      reject(name, "at least 0 and under " + std::to_string(bound));
    }
  }
  return values;
}

Matrix Fields::matrix(const char* name) const {
  return matrix(name, [](size_t rows, size_t columns) { return Matrix(rows, columns); });
}

Matrix Fields::matrix(const char* name, Matrix (*create)(size_t, size_t)) const {
  const Fields fields = object(name);
  const size_t rows = fields.count("rows"), columns = fields.count("columns");
  const auto data = float64_array(fields.object_.Get("data"), name);
  if (data.ElementLength() != uint64_t{rows} * columns) reject(name, "rows × columns long");
  Matrix matrix = create(rows, columns);
  if (columns > 0) copy({data.Data(), rows, columns, columns}, matrix);
  return matrix;
}

Fields Fields::object(const char* name) const {
  const Napi::Value value = object_.Get(name);
  if (!value.IsObject()) reject(name, "an object");
  return Fields(value);
}

std::vector<Fields> Fields::objects(const char* name) const {
  const Napi::Value value = object_.Get(name);
  if (!value.IsArray()) reject(name, "an array");
  const auto array = value.As<Napi::Array>();
  std::vector<Fields> items;
  for (uint32_t i = 0, length = array.Length(); i < length; ++i) items.emplace_back(array.Get(i));
  return items;
}

Napi::Float64Array to_js(Napi::Env env, const double* values, size_t count) {
  auto array = new_doubles(env, count);
  std::copy_n(values, count, array.Data());
  return array;
}

Napi::Int32Array to_js(Napi::Env env, const int32_t* values, size_t count) {
  auto array = new_array<int32_t>(env, "Int32Array", napi_int32_array, count);
  std::copy_n(values, count, array.Data());
  return array;
}

Napi::Object to_js(Napi::Env env, ConstMatrixView matrix) {
  auto data = new_doubles(env, matrix.rows * matrix.columns);
  copy(matrix, {data.Data(), matrix.rows, matrix.columns, matrix.columns});
  auto object = Napi::Object::New(env);
  object["rows"] = static_cast<double>(matrix.rows);
  object["columns"] = static_cast<double>(matrix.columns);
  object["data"] = data;
  return object;
}

Napi::Value make_untyped_handle(Napi::Env env, std::shared_ptr<void> object, const void* type) {
  auto external = Napi::External<Handle>::New(env, new Handle{std::move(object), type},
                                              [](Napi::Env, Handle* handle) { delete handle; });
  external.TypeTag(&kHandleTag);
  return external;
}

std::shared_ptr<void> read_untyped_handle(Napi::Value value, const void* type) {
  const Handle& handle = unwrap(value);
  require(handle.type == type && handle.object, "the handle is of another kind, or was released");
  return handle.object;
}

void release_handle(Napi::Value value) { unwrap(value).object.reset(); }

}  // namespace gensvm_pcp
