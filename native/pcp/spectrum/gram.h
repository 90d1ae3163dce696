#pragma once

#include <vector>

#include "pcp/data/layout.h"

namespace gensvm_pcp::pcp {

// The products of a packed matrix's lines with one another: a square on its short side.
class Gram {
 public:
  Gram(const Layout& layout, Context& context);

  // First calls update(panel, chunk), which may rewrite that panel, and adds up the arrays that it
  // returns. Where it can, it multiplies each panel while that is still in the cache.
  template <typename Update>
  auto form(const double* matrix, const Update& update) {
    const auto sums = layout_.sum_panels(context_, [&](size_t panel, size_t chunk) {
      const auto part = update(panel, chunk);
      if (follows_chunks_) add_panel(matrix, panel, chunk, 0, layout_.short_side());
      return part;
    });
    if (!follows_chunks_) add_in_bands(matrix);
    add_up_groups();
    return sums;
  }

  ConstMatrixView lower_triangle() const;

 private:
  void add_panel(const double* matrix, size_t panel, size_t group, size_t top, size_t bottom);
  void add_in_bands(const double* matrix);
  void add_up_groups();

  const Layout& layout_;
  Context& context_;
  // The sum is taken in groups of panels: the layout's chunks, unless the square is too large for
  // each to have its own. Then threads share a group, in bands of rows.
  const bool follows_chunks_;
  const Blocks groups_, bands_;
  std::vector<Matrix> parts_;
};

}  // namespace gensvm_pcp::pcp
