#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <new>
#include <type_traits>
#include <vector>

#include "core/memory.h"

namespace gensvm_pcp {

// Doubles in the widest vector register. Padding to it lets kernels work without a scalar tail.
inline constexpr size_t kPadding = 8;

constexpr size_t padded(size_t count) { return (count + kPadding - 1) / kPadding * kPadding; }

template <typename T>
struct AlignedAllocator {
  using value_type = T;

  AlignedAllocator() = default;
  template <typename Other>
  AlignedAllocator(const AlignedAllocator<Other>&) {}

  T* allocate(size_t count) { return static_cast<T*>(allocate_aligned(count * sizeof(T))); }
  void deallocate(T* data, size_t count) { free_aligned(data, count * sizeof(T)); }
  bool operator==(const AlignedAllocator&) const { return true; }
  bool operator!=(const AlignedAllocator&) const { return false; }
};

using Vector = std::vector<double, AlignedAllocator<double>>;

// For a vector that is sized once. Large memory comes zeroed from the system, so it is first
// touched by the threads that fill it.
template <typename T>
struct ZeroedAllocator : AlignedAllocator<T> {
  using AlignedAllocator<T>::AlignedAllocator;

  T* allocate(size_t count) { return static_cast<T*>(allocate_zeroed(count * sizeof(T))); }
  void construct(T*) {}
};

// A window on row-major memory that someone else owns.
template <typename T>
struct View {
  T* data = nullptr;
  size_t rows = 0;
  size_t columns = 0;
  size_t stride = 0;

  T* row(size_t i) const { return data + i * stride; }
  T& operator()(size_t i, size_t j) const { return data[i * stride + j]; }
  View row_range(size_t begin, size_t end) const {
    return {row(begin), end - begin, columns, stride};
  }
  View column_range(size_t begin, size_t end) const {
    return {data + begin, rows, end - begin, stride};
  }
  template <typename Const, typename = std::enable_if_t<std::is_same_v<Const, const T>>>
  operator View<Const>() const {
    return {data, rows, columns, stride};
  }
};

using MatrixView = View<double>;
using ConstMatrixView = View<const double>;

// An aligned, zero-filled, row-major matrix.
class Matrix {
 public:
  Matrix() = default;
  Matrix(size_t rows, size_t columns) : Matrix(rows, columns, columns) {}

  // Each row is followed by zeros up to a whole vector.
  static Matrix with_padding(size_t rows, size_t columns) {
    return Matrix(rows, columns, padded(columns));
  }

  size_t rows() const { return rows_; }
  size_t columns() const { return columns_; }
  size_t stride() const { return stride_; }
  // Counts the padding too.
  size_t size() const { return values_.size(); }

  double* data() { return values_.data(); }
  const double* data() const { return values_.data(); }
  double* row(size_t i) { return data() + i * stride_; }
  const double* row(size_t i) const { return data() + i * stride_; }
  double& operator()(size_t i, size_t j) { return values_[i * stride_ + j]; }
  double operator()(size_t i, size_t j) const { return values_[i * stride_ + j]; }

  MatrixView view() { return {data(), rows_, columns_, stride_}; }
  ConstMatrixView view() const { return {data(), rows_, columns_, stride_}; }
  operator MatrixView() { return view(); }
  operator ConstMatrixView() const { return view(); }

  void fill(double value) { std::fill(values_.begin(), values_.end(), value); }

 private:
  Matrix(size_t rows, size_t columns, size_t stride)
      : rows_(rows), columns_(columns), stride_(stride) {
    if (stride != 0 && rows > values_.max_size() / stride) throw std::bad_alloc();
    values_.resize(rows * stride);
  }

  size_t rows_ = 0, columns_ = 0, stride_ = 0;
  std::vector<double, ZeroedAllocator<double>> values_;
};

inline void copy(ConstMatrixView from, MatrixView to) {
  for (size_t i = 0; i < from.rows; ++i) std::copy_n(from.row(i), from.columns, to.row(i));
}

}  // namespace gensvm_pcp
