#include "pcp/data/layout.h"

#include "core/memory.h"

namespace gensvm_pcp::pcp {
namespace {

// A whole number of register tiles, and no power of two, which would crowd a few cache sets.
constexpr size_t kUsualWidth = 120;
constexpr size_t kSmallestPanel = 2400;
// What an entry-wise pass costs per entry, in multiply-adds of a matrix product.
constexpr double kPassOperations = 24;

size_t divide_up(size_t count, size_t size) { return (count + size - 1) / size; }

size_t choose_width(size_t short_side, size_t long_side) {
  require(short_side > 0, "a matrix must have a row and a column");
  const size_t widest = kUsualWidth * divide_up(kSmallestPanel, kUsualWidth * short_side);
  return padded(divide_up(long_side, divide_up(long_side, widest)));
}

// Each chunk has two panels to work in, which must not add up to much of a large matrix.
size_t most_chunks(size_t panels) { return std::clamp<size_t>(panels / 8, 8, Layout::kMostChunks); }

// Calls visit(position, row, column) on the entries of the panels in a range of positions.
template <typename Visit>
void visit_entries(const Layout& layout, size_t begin, size_t end, const Visit& visit) {
  const size_t width = layout.panel_width();
  for (size_t start = begin; start < end; start += layout.panel_size()) {
    const size_t first = start / layout.short_side();
    const size_t count = std::min(width, layout.long_side() - std::min(first, layout.long_side()));
    for (size_t across = 0; across < layout.short_side(); ++across) {
      const size_t line = start + across * width;
      if (layout.is_tall()) {
        for (size_t i = 0; i < count; ++i) visit(line + i, first + i, across);
      } else {
        for (size_t i = 0; i < count; ++i) visit(line + i, across, first + i);
      }
    }
  }
}

}  // namespace

Layout::Layout(size_t rows, size_t columns)
    : rows_(rows),
      columns_(columns),
      width_(choose_width(short_side(), long_side())),
      panels_(divide_up(long_side(), width_)),
      chunks_(panels_, kPassOperations * static_cast<double>(panel_size()), most_chunks(panels_),
              1) {}

void Layout::pack(ConstMatrixView from, double factor, double padding, double* to,
                  Context& context) const {
  const size_t row_step = from.rows == 1 ? 0 : from.stride, column_step = from.columns == 1 ? 0 : 1;
  std::fill(to + size() - panel_size(), to + size(), padding);
  for_each_range(context, [&](size_t begin, size_t end) {
    visit_entries(*this, begin, end, [=](size_t position, size_t row, size_t column) {
      to[position] = factor * from.data[row * row_step + column * column_step];
    });
  });
}

void Layout::unpack(const double* from, double factor, MatrixView to, Context& context) const {
  for_each_range(context, [&](size_t begin, size_t end) {
    visit_entries(*this, begin, end, [=](size_t position, size_t row, size_t column) {
      // Adding zero turns −0 into 0.
      to(row, column) = factor * from[position] + 0.0;
    });
  });
}

void Layout::unpack_in_place(double* entries, double factor, Context& context) const {
  for_each_range(context, [&](size_t begin, size_t end) {
    Vector packed(panel_size());
    for (double* panel = entries + begin; panel < entries + end; panel += panel_size()) {
      std::copy_n(panel, panel_size(), packed.begin());
      for (size_t i = 0; i < width_; ++i) {
        for (size_t j = 0; j < columns_; ++j)
          panel[i * columns_ + j] = factor * packed[j * width_ + i] + 0.0;
      }
    }
  });
}

std::shared_ptr<void> allocate_untouched(size_t bytes) {
  return {allocate_aligned(bytes), [bytes](void* memory) { free_aligned(memory, bytes); }};
}

}  // namespace gensvm_pcp::pcp
