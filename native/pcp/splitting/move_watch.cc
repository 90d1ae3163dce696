#include "pcp/splitting/move_watch.h"

#include "pcp/data/observations.h"
#include "simd/target.h"

namespace gensvm_pcp::pcp {
namespace {

#define GENSVM_PCP_KERNELS "pcp/splitting/move_watch_kernels.h"
#include "simd/for_each_target.h"

// At least this many indices of the long side are watched, and at least this share of them.
constexpr size_t kFewestWatched = 200;
constexpr size_t kOneIn = 16;

size_t choose_width(const Layout& layout) {
  const size_t wanted =
      std::max({size_t{1}, kFewestWatched / layout.panels(), layout.panel_width() / kOneIn});
  return std::min(layout.panel_width(), padded(wanted));
}

}  // namespace

MoveWatch::MoveWatch(const Layout& layout)
    : layout_(layout),
      width_(choose_width(layout)),
      low_rank_(layout.panels() * layout.short_side() * width_),
      dual_(layout.panels() * layout.short_side() * width_) {}

std::array<double, 2> MoveWatch::observe(size_t panel, const double* low_rank, const double* state,
                                         bool compares) {
  const size_t side = layout_.short_side(), offset = panel * side * width_;
  const ConstMatrixView watched{low_rank, side, width_, layout_.panel_width()};
  return GENSVM_PCP_DISPATCH(observe)(watched, state, compares, &low_rank_[offset], &dual_[offset]);
}

}  // namespace gensvm_pcp::pcp
