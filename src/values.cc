#include "values.h"

#include <cmath>

#include "typed_arrays.h"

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

Napi::TypedArray typed_array(Napi::Value value, napi_typedarray_type type, const char* name) {
  if (!value.IsTypedArray() || value.As<Napi::TypedArray>().TypedArrayType() != type) {
    reject(name, type == napi_float64_array ? "a Float64Array" : "an Int32Array");
  }
  return value.As<Napi::TypedArray>();
}

template <typename T>
RowLayout layout_of(size_t count) {
  return {1, count * sizeof(T), 0};
}

RowLayout layout_of(ConstMatrixView matrix) {
  return {matrix.rows, matrix.columns * sizeof(double), matrix.stride * sizeof(double)};
}

template <typename List>
List read_list(Napi::TypedArray array) {
  List values(array.ElementLength());
  read_typed_array(array, values.data(), layout_of<typename List::value_type>(values.size()));
  return values;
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
  return read_list<Vector>(typed_array(object_.Get(name), napi_float64_array, name));
}

std::vector<int32_t> Fields::indices(const char* name, size_t bound) const {
  const auto array = typed_array(object_.Get(name), napi_int32_array, name);
  // Checked after the copy, because another thread may be writing to shared memory.
  auto values = read_list<std::vector<int32_t>>(array);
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
  const auto data = typed_array(fields.object_.Get("data"), napi_float64_array, name);
  if (data.ElementLength() != uint64_t{rows} * columns) reject(name, "rows × columns long");
  Matrix matrix = create(rows, columns);
  // It may have rows and columns to spare.
  const ConstMatrixView corner{matrix.data(), rows, columns, matrix.stride()};
  read_typed_array(data, matrix.data(), layout_of(corner));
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

Napi::Value to_js(Napi::Env env, const double* values, size_t count) {
  const auto array = new_typed_array(env, napi_float64_array, count);
  write_typed_array(array, values, layout_of<double>(count));
  return array;
}

Napi::Value to_js(Napi::Env env, const int32_t* values, size_t count) {
  const auto array = new_typed_array(env, napi_int32_array, count);
  write_typed_array(array, values, layout_of<int32_t>(count));
  return array;
}

Napi::Object to_js(Napi::Env env, ConstMatrixView matrix) {
  const auto data = new_typed_array(env, napi_float64_array, matrix.rows * matrix.columns);
  write_typed_array(data, matrix.data, layout_of(matrix));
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
