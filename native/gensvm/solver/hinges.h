#pragma once

#include "gensvm/problem.h"

namespace gensvm_pcp::gensvm {

// A hinge that rounding has pushed just past its corner keeps its curvature. On separable data
// with a tiny lambda, all the support vectors sit there.
inline constexpr double kCornerTolerance = 1e-13;

// A function of the step length, and its first two derivatives, at one step.
struct LinePoint {
  double value = 0, slope = 0, curvature = 0;

  LinePoint& operator+=(const LinePoint& other) {
    value += other.value;
    slope += other.slope;
    curvature += other.curvature;
    return *this;
  }
};

// Consecutive rows, starting at a multiple of kPadding.
struct RowRange {
  size_t begin, end;
};

// Curvature lent to hinges outside their quadratic zone: `size` over their squared distance from
// it, as a barrier would give, or none where that is under `least`. The true Hessian is blind to
// these hinges, so its steps run into them and stop short.
struct Cushion {
  double size = 0, least = 0;
};

// The hinge term of the loss as a function of the rows' contrasts (see simplex.h). Every matrix
// has a column per row, so that a vector register holds neighbouring rows.
//
// A row of class y has one hinge per contrast j: against class j, or against the last class where
// j is y. Its Hessian over those hinges is diag(stiffness) − coupling · g gᵀ, with g their
// gradient.
struct HingeState {
  double p, kappa;
  Cushion cushion;
  // Labels are doubles, to be compared in vector registers. Padding has weight 0.
  Vector labels, weights;
  // The gradient by each class's score, the last class included.
  Matrix forces;
  Matrix stiffness;
  Vector coupling;
};

class Hinges {
 public:
  // How many rows evaluate() put on each list.
  struct Counts {
    size_t active = 0, curved = 0;
  };

  Hinges(const Targets& targets, const LossShape& shape);

  // For the calls to evaluate() that follow.
  void set_cushion(Cushion cushion) { state_.cushion = cushion; }
  ConstMatrixView forces() const { return state_.forces; }

  // Takes the derivatives at contrasts + step · change, and keeps them for the calls below. Lists
  // the rows that have a gradient in `active`, and those that have a Hessian in `curved`.
  LinePoint evaluate(RowRange rows, ConstMatrixView contrasts, ConstMatrixView change, double step,
                     int32_t* active, int32_t* curved, Counts& counts);

  // Replaces each row's values with its Hessian times them.
  void apply_hessian(RowRange rows, MatrixView values) const;
  // The diagonal of each row's Hessian by class scores, the last class included.
  void hessian_diagonal(RowRange rows, MatrixView diagonal) const;
  // A row's Hessian is the Laplacian of a graph on the classes. Lists the rows in which the edge
  // between classes a < b has a weight, with those weights.
  size_t edge_weights(RowRange rows, size_t a, size_t b, int32_t* listed, double* weights) const;

  // Whether the step takes some hinge out of its quadratic zone, or well on the way.
  bool leaves_zone(RowRange rows, ConstMatrixView contrasts, ConstMatrixView change,
                   double step) const;

 private:
  HingeState state_;
};

}  // namespace gensvm_pcp::gensvm
