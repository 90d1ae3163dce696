#pragma once

#include "core/context.h"
#include "gensvm/solver/hinges.h"

namespace gensvm_pcp::gensvm {

// The GenSVM loss at a point that moves along lines. Points, directions and gradients are padded
// matrices of contrasts (see simplex.h), with a column per column of the design. The design's
// first column is all ones, and is not penalised.
//
// The rows' scores move with the point, so trying a step never touches the design.
class Objective {
 public:
  // Starts at zero.
  Objective(const Rows& design, Targets targets, const LossShape& shape, Context& context);

  Matrix zeros() const { return Matrix::with_padding(classes_ - 1, design_.columns()); }
  const Rows& design() const { return design_; }
  size_t classes() const { return classes_; }
  Context& context() const { return context_; }

  double lambda() const { return lambda_; }
  void set_lambda(double lambda) { lambda_ = lambda; }

  const Matrix& point() const { return point_; }
  void move_to(const Matrix& point);
  double value() const { return hinge_value_ + lambda_ * squared_norm_; }
  ConstMatrixView scores() const { return scores_; }
  // Empty where they are not kept: see `keeps_derivatives_`.
  ConstMatrixView forces() const { return derivatives_.forces; }
  const Vector& row_weights() const { return hinges_.weights(); }

  // Changes the Hessian until the next step is tried.
  void add_cushion(Cushion cushion) { try_step(0, cushion); }
  void gradient(Matrix& gradient);
  void hessian_times(const Matrix& vector, Matrix& product);
  double hessian_products() const { return hessian_products_; }

  // The hinge term's Hessian is Σ over class pairs a < b of (e_a − e_b)(e_a − e_b)ᵀ ⊗ G_ab.
  // Stacks the lower triangles of the G_ab in `grams`, for as many features as it has columns, in
  // the order (0,1), (0,2), (1,2), (0,3)… Returns the number of rank-one terms in them.
  double pair_grams(Matrix& grams);
  // The hinge term's diagonal by class scores: a row per class.
  void hessian_diagonal(Matrix& diagonal);
  // What each row adds to that diagonal before its features count: a row per class, a column per
  // row.
  Matrix row_curvatures();

  // The rows that have a gradient, and those that have a Hessian.
  size_t active_rows() const;
  size_t curved_rows() const;
  // gᵀH⁻¹g for the penalty's Hessian alone, which no true Hessian exceeds. Leaves out the
  // translation.
  double size_under_penalty(const Matrix& gradient);

  // A line search aims, tries steps, and takes the last one that it tried.
  void aim(const Matrix& direction);
  LinePoint try_step(double step, Cushion cushion = {});
  bool step_leaves_zone(double step);
  void take_step();

 private:
  // What a block of rows works in, a chunk at a time.
  struct Workspace {
    // A row per class.
    Matrix values;
    HingeDerivatives derivatives;
  };

  template <typename Visit>
  void for_each_chunk(const Blocks& blocks, const Visit& visit);
  template <typename Add>
  void sum_over_chunks(const Blocks& blocks, Matrix& total, const Add& add);

  Blocks blocks_for(double operations_per_row, size_t partial_size) const;
  Line line_of(RowRange rows, double step) const;
  HingeChunk hinges_of(size_t block, RowRange rows);
  HingeChunk current_hinges(size_t block, RowRange rows);
  double penalty_product(const Matrix& a, const Matrix& b);
  void add_penalty_gradient(const Matrix& point, Matrix& gradient);

  const Rows& design_;
  const size_t classes_, chunk_rows_;
  Context& context_;
  const Hinges hinges_;
  // Otherwise each chunk's are taken again whenever they are needed.
  const bool keeps_derivatives_;
  HingeDerivatives derivatives_;
  std::vector<Workspace> workspaces_;
  Cushion cushion_;
  const Blocks hinge_blocks_, product_blocks_;
  std::vector<HingeChunk::Counts> counts_;
  std::vector<LinePoint> block_points_;

  double lambda_ = 0, hinge_value_ = 0, squared_norm_ = 0;
  Matrix point_, scores_, hinge_gradient_;
  bool gradient_is_current_ = false;
  double hessian_products_ = 0;

  Matrix direction_, score_change_;
  double step_ = 0, tried_hinge_value_ = 0, point_along_direction_ = 0, direction_norm_ = 0;

  Vector partial_sums_, class_sums_;
};

}  // namespace gensvm_pcp::gensvm
