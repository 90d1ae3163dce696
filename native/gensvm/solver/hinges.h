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

// The hinges are worked on in chunks of at most so many rows.
inline constexpr size_t kMostChunkRows = 256;

// Some rows of one chunk, counted from its first.
struct ChunkRows {
  int32_t index[kMostChunkRows];
  size_t count, first;

  operator RowList() const { return {index, count, first}; }
};

// Curvature lent to hinges outside their quadratic zone: `size` over their squared distance from
// it, as a barrier would give, or none where that is under `least`. The true Hessian is blind to
// these hinges, so its steps run into them and stop short.
struct Cushion {
  double size = 0, least = 0;
};

// The contrasts at which hinges are taken: contrasts + step · change.
struct Line {
  ConstMatrixView contrasts, change;
  double step;
};

// The hinge term of the loss as a function of a chunk's contrasts (see simplex.h). Every matrix
// has a column per row of the chunk, so that a vector register holds neighbouring rows.
//
// A row of class y has one hinge per contrast j: against class j, or against the last class where
// j is y. Its Hessian over those hinges is diag(stiffness) − coupling · g gᵀ, with g their
// gradient.
struct HingeChunk {
  // How many rows have a gradient, and how many a Hessian.
  struct Counts {
    size_t active = 0, curved = 0;
  };

  // Takes the derivatives on the line, and keeps them for the calls below.
  LinePoint evaluate(const Line& line, Cushion cushion, Counts& counts) const;

  void list_active(ChunkRows& listed) const;
  void list_curved(ChunkRows& listed) const;
  // Replaces each row's values with its Hessian times them.
  void apply_hessian(MatrixView values) const;
  // The diagonal of each row's Hessian by class scores, the last class included.
  void hessian_diagonal(MatrixView diagonal) const;
  // A row's Hessian is the Laplacian of a graph on the classes. Lists the rows in which the edge
  // between classes a < b has a weight, and writes every row's.
  void edge_weights(size_t a, size_t b, ChunkRows& listed, double* edges) const;

  // Whether the step takes some hinge out of its quadratic zone, or well on the way.
  bool leaves_zone(const Line& line) const;

  size_t first, count;
  double p, kappa;
  // Padding has weight 0.
  const int32_t* labels;
  const double* weights;
  // The gradient by each class's score, the last class included.
  MatrixView forces;
  MatrixView stiffness;
  // Null for p = 1.
  double* coupling;
  // For each vector of rows, a bit per row that has a gradient, and per row that has a Hessian.
  uint8_t *active, *curved;
};

// Room for the derivatives of some rows.
struct HingeDerivatives {
  Matrix forces, stiffness;
  Vector coupling;
  std::vector<uint8_t> active, curved;
};

class Hinges {
 public:
  Hinges(Targets targets, const LossShape& shape);

  const Vector& weights() const { return weights_; }
  HingeDerivatives make_room(size_t rows) const;
  // The chunk's derivatives lie in `room`, from the column `place` on.
  HingeChunk chunk(RowRange rows, HingeDerivatives& room, size_t place) const;

 private:
  const size_t classes_;
  const double p_, kappa_;
  std::vector<int32_t> labels_;
  Vector weights_;
};

}  // namespace gensvm_pcp::gensvm
