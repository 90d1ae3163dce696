#pragma once

#include <array>

#include "pcp/data/layout.h"

namespace gensvm_pcp::pcp {

// Speeds up z ← z + relaxation · f(z) by reduced-rank extrapolation: after a few plain moves, it
// jumps to the mixture of their ends whose mixture of f is least, and starts again. The history
// holds only f, which shrinks as z converges, so single precision costs no accuracy.
class Extrapolation {
 public:
  // The most plain moves before a jump.
  static constexpr size_t kMostDepth = 7;
  // ‖f‖², then the products of the recent changes of f with f, then with the newest change.
  using Products = std::array<double, 1 + 2 * kMostDepth>;
  using Weights = std::array<double, kMostDepth>;

  // One more coordinate of z, which the caller keeps: where a plain move takes it, and its f.
  struct Scalar {
    double end, residual;
  };

  // A weighted sum of recent f, newest first.
  struct Move {
    size_t count;
    double weights[kMostDepth];
    const float* residuals[kMostDepth];

    void add(double weight, const float* residual) {
      weights[count] = weight;
      residuals[count++] = residual;
    }
  };

  // With momentum, a jump also repeats a growing share of the way since the last one, for as long
  // as the direction holds. That shortens a long, flat valley, but can excite a cycle, so it needs
  // a caller who retreats whenever the loss rises.
  enum class Momentum { off, on };

  Extrapolation(const Layout& layout, Momentum momentum, Context& context);

  void restart();
  // Hands over the memory of two matrices, which saves touching new pages. A restart must follow.
  std::array<Entries<double>, 2> give_up_memory();

  // Where the caller writes f at the current z.
  float* residual() { return residual_of(0); }
  // Over a range of positions, of that f.
  Products products(size_t begin, size_t end) const;

  // Given those products over all positions, chooses the next move. Returns the scalar's next
  // value.
  double plan(const Products& products, Scalar scalar, double relaxation);
  // After a jump, plans to go to where a plain move would have led instead.
  double plan_retreat();
  // Makes the planned move on a range of positions.
  void move(size_t begin, size_t end, double* z) const;

  bool has_history() const { return count_ > 0; }
  bool has_jumped() const { return has_jumped_; }

 private:
  float* residual_of(size_t age) const;
  void remember(const Products& products, Scalar scalar);
  double scalar_change(size_t age) const {
    return scalars_[age].residual - scalars_[age + 1].residual;
  }
  Weights mixture(const Products& products) const;
  void add_momentum(double relaxation);

  const Layout& layout_;
  Context& context_;
  const size_t depth_, stride_;
  // Each block holds two f.
  std::array<Entries<double>, (kMostDepth + 1) / 2> blocks_;
  std::array<float*, kMostDepth + 1> slots_{};
  // The slot of the current f, and the plain moves since the last jump or restart.
  size_t newest_ = 0, count_ = 0;
  bool has_jumped_ = false;
  // By age: the products of the changes of f with one another, and the scalar's past.
  std::array<Weights, kMostDepth> products_{};
  std::array<Scalar, kMostDepth + 1> scalars_{};
  Move move_{}, retreat_{};
  // The way between the ends of the last two jumps, each without its momentum.
  Entries<float> velocity_;
  // How many jumps in a row have kept one direction.
  size_t streak_ = 0;
};

}  // namespace gensvm_pcp::pcp
