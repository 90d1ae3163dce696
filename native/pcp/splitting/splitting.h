#pragma once

#include "pcp/data/observations.h"
#include "pcp/fit/fit.h"
#include "pcp/spectrum/spectrum.h"
#include "pcp/splitting/extrapolation.h"
#include "pcp/splitting/move_watch.h"
#include "pcp/splitting/noise_scale.h"

namespace gensvm_pcp::pcp {

// g(L), the least value of λ‖S‖₁ + μ‖R(L + S)‖ over S, and infinite if L breaks its sign.
struct Loss {
  double lambda = 0, mu = 0;
  bool non_negative = false;
};

struct Stopping {
  double tolerance = 0;
  size_t max_iterations = 0;
};

struct Pass;

// Douglas–Rachford splitting between g and a low-rank term, on one matrix of state Z:
//
//   L = Z shrunk or truncated,   X = the proximal point of g at 2L − Z,   Z ← Z + X − L.
//
// With step t, X = W − t·Y at W = 2L − Z, where Y = R(W) / (t + θ) clipped to ±λ, and θ ≥ 0 is the
// least value with ‖Y‖ ≤ μ. At the solution θ·μ is the norm of the noise. For L ≥ 0, X is also
// clipped at 0, and there Y = R(0) / θ; so the sign needs no further matrix.
//
// An iteration reads the matrix twice: to move Z and form its Gram matrix, and to compare X with L,
// neither of which is stored. θ is carried along as one more coordinate of Z.
class Splitting {
 public:
  struct Measures {
    double disagreement;  // ‖X − L‖
    double pull;          // ‖W − X‖, which is t times the norm of the dual point
    double loss;          // λ‖S‖₁ + μ‖R(L + S)‖, with the S that belongs to X
    double loss_at_x;
    // The squares of how far the last move took a sample of L, and of Z − L. Only when shrinking.
    double primal_move, dual_move;
  };

  using Momentum = Extrapolation::Momentum;

  Splitting(const Observations& data, Momentum momentum, Context& context);

  // Without a new start, the iteration goes on from where it was.
  void set_loss(const Loss& loss);
  // Sets Z to a first guess. The step is a multiple of the data's size over the dual point's.
  enum class Start { clipped, whole };
  void start(double relative_step, Start from);

  // To try another start and still be able to come back.
  struct Position {
    Entries<double> state;
    double step, noise_scale;
  };
  Position leave();
  void resume(const Position& position);

  // Takes other data of the same shape, with Z converted to their unit.
  void carry_over_to(const Observations& data);

  // Each finds L and X for the current Z.
  const Measures& evaluate_shrunk();
  const Measures& evaluate_truncated(size_t rank);
  // Repeats an evaluate_shrunk whose spectrum was rough.
  const Measures& evaluate_exactly();

  // After an evaluation, each of these moves Z.
  void advance(double relaxation);
  void retreat();
  void advance_with_step_times(double factor);

  // Whether X − L is small beside L; and whether it is also small beside the dual point, which
  // makes that point a subgradient of both terms.
  bool sides_agree(double tolerance) const;
  bool is_stationary(double tolerance) const;

  const Measures& measures() const { return measures_; }
  double unit() const { return data_.unit(); }
  bool has_extrapolated() const { return extrapolation_.has_jumped(); }
  void forget_history() { extrapolation_.restart(); }
  const Spectrum& spectrum() const { return spectrum_; }

  // L and S of the last evaluation. `penalty` is the low-rank term's part of the objective.
  Fit finish(double penalty, size_t iterations, bool converged);

 private:
  Pass pass_at(double theta);
  const Measures& evaluate();
  Census compare_sides(double theta, bool watches_moves);
  template <typename Move>
  void move_and_read(const Move& move);
  void make_planned_move(double theta);

  Observations data_;
  const Layout layout_;
  Context& context_;
  Spectrum spectrum_;
  Extrapolation extrapolation_;
  std::optional<MoveWatch> watch_;
  Entries<double> state_;
  Loss loss_;
  double step_ = 0;
  // Before an evaluation, `used` is the guess for it.
  NoiseScale theta_{};
  // Whether Z came from the one evaluated before it by an ordinary move.
  bool has_advanced_ = false;
  Extrapolation::Products products_{};
  Measures measures_{};
};

}  // namespace gensvm_pcp::pcp
