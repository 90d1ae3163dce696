#include "pcp/splitting/first_guess.h"

#include "simd/target.h"

namespace gensvm_pcp::pcp {
namespace {

#define GENSVM_PCP_KERNELS "pcp/splitting/first_guess_kernels.h"
#include "simd/for_each_target.h"

// An entry this many times the mean size may well be an outlier.
constexpr double kUsualSizes = 3;

// The mean of the clipped entries at each index of the short side.
Vector find_profile(const Observations& data, double limit, Context& context) {
  const Layout& layout = data.layout();
  const size_t side = layout.short_side(), width = layout.panel_width();
  Matrix sums(layout.chunks().count(), side), counts(layout.chunks().count(), side);
  context.parallel_for(layout.chunks().count(), [&](size_t chunk) {
    for (size_t line = layout.chunks().begin(chunk) * side;
         line < layout.chunks().end(chunk) * side; ++line) {
      const auto [sum, count] =
          GENSVM_PCP_DISPATCH(add_up_line)(data.bounds(), line * width, width, limit);
      sums(chunk, line % side) += sum;
      counts(chunk, line % side) += count;
    }
  });
  Vector profile(side);
  for (size_t across = 0; across < side; ++across) {
    double count = 0;
    for (size_t chunk = 0; chunk < sums.rows(); ++chunk) {
      profile[across] += sums(chunk, across);
      count += counts(chunk, across);
    }
    profile[across] /= std::max(count, 1.0);
  }
  return profile;
}

void fill(const Observations& data, const Vector& profile, double limit, double* guess,
          Context& context) {
  const Layout& layout = data.layout();
  layout.for_each_range(context, [&](size_t begin, size_t end) {
    for (size_t offset = begin; offset < end; offset += layout.panel_size()) {
      GENSVM_PCP_DISPATCH(fill_panel)
      (data.bounds(), offset, layout.panel_width(), profile.data(), profile.size(), limit, guess);
    }
  });
}

}  // namespace

void fill_with_zeros(const Observations& data, double* guess, Context& context) {
  fill(data, Vector(data.layout().short_side()), HUGE_VAL, guess, context);
}

void fill_and_clip(const Observations& data, double* guess, Context& context) {
  const double limit = kUsualSizes * data.mean_size();
  fill(data, find_profile(data, limit, context), limit, guess, context);
}

}  // namespace gensvm_pcp::pcp
