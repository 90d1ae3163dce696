#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/context.h"
#include "core/matrix.h"

namespace gensvm_pcp::pcp {

// How the solvers store a matrix. Its long side is cut into panels that fit in the cache, and each
// panel has one row for every index of the short side. So a tall matrix and a wide one are the same
// problem, vectors always run along the long side, and entry-wise work sees one flat array.
class Layout {
 public:
  static constexpr size_t kMostChunks = 64;

  Layout(size_t rows, size_t columns);

  size_t rows() const { return rows_; }
  size_t columns() const { return columns_; }
  bool is_tall() const { return rows_ >= columns_; }
  size_t short_side() const { return std::min(rows_, columns_); }
  size_t long_side() const { return std::max(rows_, columns_); }

  size_t panels() const { return panels_; }
  size_t panel_width() const { return width_; }
  size_t panel_size() const { return short_side() * width_; }
  // Counts the padding of the last panel too.
  size_t size() const { return panels_ * panel_size(); }
  // From here on, a copy of the matrix saved counts for more than a little time.
  bool is_large() const { return size() >= size_t{1} << 19; }
  // Runs of panels, each worth a thread.
  const Blocks& chunks() const { return chunks_; }

  size_t position(size_t row, size_t column) const {
    const size_t along = is_tall() ? row : column, across = is_tall() ? column : row;
    return along / width_ * panel_size() + across * width_ + along % width_;
  }

  template <typename T>
  View<T> panel(T* entries, size_t index) const {
    return {entries + index * panel_size(), short_side(), width_, width_};
  }

  // Calls body(begin, end) on ranges of positions that cover the matrix.
  template <typename Body>
  void for_each_range(Context& context, const Body& body) const {
    context.parallel_for(chunks_.count(), [&](size_t chunk) {
      body(chunks_.begin(chunk) * panel_size(), chunks_.end(chunk) * panel_size());
    });
  }

  // Adds up the arrays that body(chunk) returns, in an order that no thread count changes.
  template <typename Body>
  auto sum_chunks(Context& context, const Body& body) const {
    if (chunks_.count() == 1) return body(0);
    decltype(body(0)) parts[kMostChunks] = {};
    context.parallel_for(chunks_.count(), [&](size_t chunk) { parts[chunk] = body(chunk); });
    for (size_t chunk = 1; chunk < chunks_.count(); ++chunk) add_to(parts[0], parts[chunk]);
    return parts[0];
  }

  template <typename Body>
  auto sum_ranges(Context& context, const Body& body) const {
    return sum_chunks(context, [&](size_t chunk) {
      return body(chunks_.begin(chunk) * panel_size(), chunks_.end(chunk) * panel_size());
    });
  }

  // The same for body(panel, chunk), which is called on every panel.
  template <typename Body>
  auto sum_panels(Context& context, const Body& body) const {
    return sum_chunks(context, [&](size_t chunk) {
      decltype(body(0, 0)) total{};
      for (size_t i = chunks_.begin(chunk); i < chunks_.end(chunk); ++i)
        add_to(total, body(i, chunk));
      return total;
    });
  }

  template <size_t Count>
  static void add_to(std::array<double, Count>& total, const std::array<double, Count>& part) {
    for (size_t i = 0; i < Count; ++i) total[i] += part[i];
  }

  // Copies a plain matrix in, times `factor`. A matrix of one row or one entry is repeated.
  void pack(ConstMatrixView from, double factor, double padding, double* to, Context&) const;
  void unpack(const double* from, double factor, MatrixView to, Context&) const;
  // In a tall matrix a panel takes up the same memory as its rows, so it can stay there.
  void unpack_in_place(double* entries, double factor, Context&) const;

 private:
  size_t rows_, columns_, width_, panels_;
  Blocks chunks_;
};

// What a pass returns if it has nothing to add up.
using NoSums = std::array<double, 1>;

// Memory that nobody has written yet, so that the threads that use it share its page faults.
std::shared_ptr<void> allocate_untouched(size_t bytes);

// One value for each position of a layout, at first undefined. Copies share the memory.
template <typename T>
class Entries {
 public:
  Entries() = default;
  explicit Entries(size_t count) : memory_(allocate_untouched(count * sizeof(T))) {}
  explicit Entries(const Layout& layout) : Entries(layout.size()) {}

  bool is_shared() const { return memory_.use_count() > 1; }
  T* data() { return static_cast<T*>(memory_.get()); }
  const T* data() const { return static_cast<const T*>(memory_.get()); }
  T& operator[](size_t position) { return data()[position]; }
  T operator[](size_t position) const { return data()[position]; }

 private:
  std::shared_ptr<void> memory_;
};

}  // namespace gensvm_pcp::pcp
