#include "pcp/spectrum/gram.h"

#include "linalg/spectral/panel_products.h"

namespace gensvm_pcp::pcp {
namespace {

// Every group has a square of its own, and together they stay well under the data's size.
size_t most_groups(const Layout& layout) {
  return std::clamp<size_t>(layout.long_side() / (8 * layout.short_side()), 1, Layout::kMostChunks);
}

Blocks choose_groups(const Layout& layout) {
  const double operations =
      0.5 * static_cast<double>(layout.panel_size()) * static_cast<double>(layout.short_side());
  return Blocks(layout.panels(), operations, most_groups(layout), 1);
}

Blocks choose_bands(const Layout& layout, size_t groups) {
  return Blocks(layout.short_side(), static_cast<double>(layout.size() / groups) / 2,
                std::max<size_t>(1, std::max<size_t>(8, layout.short_side() / 64) / groups),
                linalg::kGramRowGroup);
}

// Beyond this, a panel does not stay in the cache, and the products outweigh all other work.
constexpr size_t kLongestFusedSide = 100;

}  // namespace

Gram::Gram(const Layout& layout, Context& context)
    : layout_(layout),
      context_(context),
      follows_chunks_(layout.short_side() <= kLongestFusedSide &&
                      layout.chunks().count() <= most_groups(layout)),
      groups_(follows_chunks_ ? layout.chunks() : choose_groups(layout)),
      bands_(choose_bands(layout, groups_.count())),
      parts_(groups_.count(), linalg::gram_storage(layout.short_side())) {}

ConstMatrixView Gram::lower_triangle() const {
  const size_t side = layout_.short_side();
  return parts_[0].view().row_range(0, side).column_range(0, side);
}

void Gram::add_panel(const double* matrix, size_t panel, size_t group, size_t top, size_t bottom) {
  context_.check_stop();
  Matrix& part = parts_[group];
  if (panel == groups_.begin(group)) {
    std::fill(part.row(top), part.row(bottom == layout_.short_side() ? part.rows() : bottom), 0.0);
  }
  linalg::add_row_products(layout_.panel(matrix, panel), top, bottom, part);
}

void Gram::add_in_bands(const double* matrix) {
  context_.parallel_for(groups_.count() * bands_.count(), [&](size_t task) {
    // The last bands are the longest, so they go first.
    const size_t group = task % groups_.count(), band = bands_.count() - 1 - task / groups_.count();
    for (size_t panel = groups_.begin(group); panel < groups_.end(group); ++panel) {
      add_panel(matrix, panel, group, bands_.begin(band), bands_.end(band));
    }
  });
}

void Gram::add_up_groups() {
  double* total = parts_[0].data();
  for (size_t group = 1; group < parts_.size(); ++group) {
    const double* part = parts_[group].data();
    for (size_t i = 0; i < parts_[group].size(); ++i) total[i] += part[i];
  }
}

}  // namespace gensvm_pcp::pcp
