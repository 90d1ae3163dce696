#pragma once

#include <array>

#include "pcp/data/layout.h"

namespace gensvm_pcp::pcp {

// Anderson acceleration of z ← z + f(z): it moves to the mixture of recent points whose f is least.
// The history holds only differences, which shrink as z converges, so single precision costs no
// accuracy and halves the memory traffic.
class Anderson {
 public:
  static constexpr size_t kDepth = 5;
  using Products = std::array<double, kDepth>;

  Anderson(const Layout& layout, Context& context);

  void restart() { count_ = 0; }

  // Where the caller writes f at the current z.
  float* residual() { return residuals_[newest_].data(); }
  // The move that led to the current z, if there was one since the restart.
  const float* last_move() const { return count_ > 0 ? moves_[slot(1)].data() : nullptr; }
  // The products of that f with itself and with the earlier ones, over a range of positions.
  Products products(size_t begin, size_t end) const;

  // Given those products over all positions, moves z.
  void advance(const Products& products, double relaxation, double* z);
  // Takes back the last move, makes the plain one in its place, and restarts.
  void retreat(double relaxation, double* z);
  // Whether the last move was more than the plain one.
  bool has_extrapolated() const { return count_ > 1; }

 private:
  size_t slot(size_t age) const { return (newest_ + kDepth - age) % kDepth; }
  Products mixture(size_t count) const;

  const Layout& layout_;
  Context& context_;
  // moves_[i] leads away from the point of residuals_[i].
  std::array<Entries<float>, kDepth> residuals_, moves_;
  std::array<Products, kDepth> products_{};
  size_t newest_ = 0;
  // Points in the history, not counting the current one.
  size_t count_ = 0;
};

}  // namespace gensvm_pcp::pcp
