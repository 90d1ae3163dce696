#include "gensvm/solver/objective.h"

#include <atomic>

#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

// Rows that stay in cache between the two halves of a Hessian product.
size_t chunk_rows_for(const Rows& design) {
  if (design.has_own_operands()) return kMostChunkRows;
  const double fitting = 16384 / std::max(1.0, design.entries_per_row());
  return padded(static_cast<size_t>(std::clamp<double>(fitting, 32, kMostChunkRows)));
}

// Beside a pass over so many long rows, taking their hinges again costs little and saves memory.
bool keeps_derivatives(const Rows& design) {
  constexpr size_t kManyRows = 1 << 17, kLongRow = 32;
  return design.is_sparse() || design.rows() < kManyRows || design.columns() < kLongRow;
}

double product_operations(const Rows& design, size_t classes) {
  const double sparse_slowdown = design.is_sparse() ? 16 : 1;
  return (design.entries_per_row() * sparse_slowdown + 16) * static_cast<double>(classes + 1);
}

}  // namespace

Objective::Objective(const Rows& design, Targets targets, const LossShape& shape, Context& context)
    : design_(design),
      classes_(targets.classes),
      chunk_rows_(chunk_rows_for(design)),
      context_(context),
      hinges_(std::move(targets), shape),
      keeps_derivatives_(keeps_derivatives(design)),
      derivatives_(hinges_.make_room(keeps_derivatives_ ? design.rows() : 0)),
      hinge_blocks_(blocks_for(40.0 * static_cast<double>(classes_), 0)),
      product_blocks_(
          blocks_for(product_operations(design, classes_), classes_ * design.columns())),
      counts_(design.rows() / chunk_rows_ + 1),
      block_points_(hinge_blocks_.count()),
      point_(zeros()),
      scores_(Matrix::with_padding(classes_ - 1, design.rows())),
      hinge_gradient_(zeros()),
      direction_(zeros()),
      score_change_(Matrix::with_padding(classes_ - 1, design.rows())),
      class_sums_(2 * point_.stride()) {
  try_step(0);
  take_step();
}

// Each block but the first needs a partial sum of its own, which must stay cheap beside its work.
Blocks Objective::blocks_for(double operations_per_row, size_t partial_size) const {
  const double operations = operations_per_row * static_cast<double>(design_.rows());
  const double size = static_cast<double>(partial_size) + 1;
  const double affordable = std::min(operations / (200 * size), 1 + 4e6 / size);
  const auto most = static_cast<size_t>(std::clamp(affordable, 1.0, 64.0));
  return Blocks(design_.rows(), operations_per_row, most, chunk_rows_);
}

template <typename Visit>
void Objective::for_each_chunk(const Blocks& blocks, const Visit& visit) {
  while (workspaces_.size() < blocks.count()) {
    workspaces_.push_back({Matrix::with_padding(classes_, chunk_rows_),
                           hinges_.make_room(keeps_derivatives_ ? 0 : chunk_rows_)});
  }
  context_.parallel_for(blocks.count(), [&](size_t block) {
    for (size_t begin = blocks.begin(block); begin < blocks.end(block); begin += chunk_rows_) {
      context_.check_stop();
      visit(block, RowRange{begin, std::min(begin + chunk_rows_, blocks.end(block))});
    }
  });
}

template <typename Add>
void Objective::sum_over_chunks(const Blocks& blocks, Matrix& total, const Add& add) {
  const size_t size = total.size(), others = blocks.count() - 1;
  if (partial_sums_.size() < others * size) partial_sums_.resize(others * size);
  for_each_chunk(blocks, [&](size_t block, RowRange rows) {
    MatrixView sums = total;
    if (block > 0) sums.data = partial_sums_.data() + (block - 1) * size;
    if (rows.begin == blocks.begin(block)) std::fill_n(sums.data, size, 0.0);
    add(block, rows, sums);
  });
  for (size_t block = 0; block < others; ++block) {
    linalg::add_scaled(1, partial_sums_.data() + block * size, total.data(), size);
  }
}

Line Objective::line_of(RowRange rows, double step) const {
  return {scores_.view().column_range(rows.begin, rows.end),
          score_change_.view().column_range(rows.begin, rows.end), step};
}

HingeChunk Objective::hinges_of(size_t block, RowRange rows) {
  return keeps_derivatives_ ? hinges_.chunk(rows, derivatives_, rows.begin)
                            : hinges_.chunk(rows, workspaces_[block].derivatives, 0);
}

// With their derivatives at the point.
HingeChunk Objective::current_hinges(size_t block, RowRange rows) {
  const HingeChunk hinges = hinges_of(block, rows);
  if (!keeps_derivatives_) {
    hinges.evaluate(line_of(rows, 0), cushion_, counts_[rows.begin / chunk_rows_]);
  }
  return hinges;
}

// ‖W‖² is twice the sum of squares of the class scores' coefficients about their mean.
double Objective::penalty_product(const Matrix& a, const Matrix& b) {
  const size_t features = a.columns() - 1;
  double *sum_a = class_sums_.data(), *sum_b = sum_a + a.stride();
  std::fill(class_sums_.begin(), class_sums_.end(), 0.0);
  double products = 0;
  for (size_t k = 0; k < a.rows(); ++k) {
    products += linalg::dot(a.row(k) + 1, b.row(k) + 1, features);
    linalg::add_scaled(1, a.row(k), sum_a, a.stride());
    linalg::add_scaled(1, b.row(k), sum_b, b.stride());
  }
  return 2 *
         (products - linalg::dot(sum_a + 1, sum_b + 1, features) / static_cast<double>(classes_));
}

double Objective::size_under_penalty(const Matrix& gradient) {
  const size_t features = gradient.columns() - 1;
  double* sum = class_sums_.data();
  std::fill_n(sum, gradient.stride(), 0.0);
  double squares = 0;
  for (size_t k = 0; k < gradient.rows(); ++k) {
    squares += linalg::dot(gradient.row(k) + 1, gradient.row(k) + 1, features);
    linalg::add_scaled(1, gradient.row(k), sum, gradient.stride());
  }
  return (squares + linalg::dot(sum + 1, sum + 1, features)) / (4 * lambda_);
}

void Objective::add_penalty_gradient(const Matrix& point, Matrix& gradient) {
  const size_t width = point.stride();
  double* sum = class_sums_.data();
  std::fill_n(sum, width, 0.0);
  for (size_t k = 0; k < point.rows(); ++k) linalg::add_scaled(1, point.row(k), sum, width);
  for (size_t k = 0; k < point.rows(); ++k) {
    const double unpenalised = gradient(k, 0);
    linalg::add_scaled(4 * lambda_, point.row(k), gradient.row(k), width);
    linalg::add_scaled(-4 * lambda_ / static_cast<double>(classes_), sum, gradient.row(k), width);
    gradient(k, 0) = unpenalised;
  }
}

void Objective::move_to(const Matrix& point) {
  point_.fill(0);
  scores_.fill(0);
  aim(point);
  try_step(1);
  take_step();
}

void Objective::gradient(Matrix& gradient) {
  if (!gradient_is_current_) {
    if (design_.has_own_operands())
      hinge_gradient_ = Matrix::with_padding(classes_ - 1, design_.operand_columns());
    sum_over_chunks(product_blocks_, hinge_gradient_,
                    [&](size_t block, RowRange rows, MatrixView sums) {
                      const HingeChunk hinges = current_hinges(block, rows);
                      ChunkRows active;
                      hinges.list_active(active);
                      design_.add_transposed(active, hinges.forces, sums);
                    });
    if (design_.has_own_operands()) hinge_gradient_ = design_.from_operand(hinge_gradient_);
    gradient_is_current_ = true;
  }
  gradient = hinge_gradient_;
  add_penalty_gradient(point_, gradient);
}

void Objective::hessian_times(const Matrix& vector, Matrix& product) {
  ++hessian_products_;
  sum_over_chunks(product_blocks_, product, [&](size_t block, RowRange rows, MatrixView sums) {
    if (counts_[rows.begin / chunk_rows_].curved == 0) return;
    const HingeChunk hinges = current_hinges(block, rows);
    const MatrixView values = workspaces_[block].values.view().row_range(0, classes_ - 1);
    ChunkRows curved;
    hinges.list_curved(curved);
    design_.multiply(curved, vector, values);
    hinges.apply_hessian(values);
    design_.add_transposed(curved, values, sums);
  });
  add_penalty_gradient(vector, product);
}

double Objective::pair_grams(Matrix& grams) {
  const size_t width = grams.columns();
  const double per_term = std::min<double>(design_.entries_per_row(), width) * width / 2 + 16;
  std::atomic<size_t> terms{0};
  const Blocks blocks = blocks_for(per_term * static_cast<double>(classes_), grams.size());
  sum_over_chunks(blocks, grams, [&](size_t block, RowRange rows, MatrixView sums) {
    if (counts_[rows.begin / chunk_rows_].curved == 0) return;
    const HingeChunk hinges = current_hinges(block, rows);
    ChunkRows listed;
    alignas(kPadding * sizeof(double)) double weights[kMostChunkRows];
    size_t top = 0, chunk_terms = 0;
    for (size_t b = 1; b < classes_; ++b) {
      for (size_t a = 0; a < b; ++a, top += width) {
        hinges.edge_weights(a, b, listed, weights);
        design_.add_gram(listed, weights, sums.row_range(top, top + width));
        chunk_terms += listed.count;
      }
    }
    terms += chunk_terms;
  });
  return static_cast<double>(terms);
}

void Objective::hessian_diagonal(Matrix& diagonal) {
  sum_over_chunks(product_blocks_, diagonal, [&](size_t block, RowRange rows, MatrixView sums) {
    const HingeChunk hinges = current_hinges(block, rows);
    const MatrixView values = workspaces_[block].values;
    hinges.hessian_diagonal(values);
    ChunkRows curved;
    hinges.list_curved(curved);
    design_.add_transposed(curved, values, sums, Power::second);
  });
}

Matrix Objective::row_curvatures() {
  Matrix curvatures = Matrix::with_padding(classes_, design_.rows());
  for_each_chunk(hinge_blocks_, [&](size_t block, RowRange rows) {
    current_hinges(block, rows)
        .hessian_diagonal(curvatures.view().column_range(rows.begin, rows.end));
  });
  return curvatures;
}

size_t Objective::active_rows() const {
  size_t count = 0;
  for (const HingeChunk::Counts& chunk : counts_) count += chunk.active;
  return count;
}

size_t Objective::curved_rows() const {
  size_t count = 0;
  for (const HingeChunk::Counts& chunk : counts_) count += chunk.curved;
  return count;
}

void Objective::aim(const Matrix& direction) {
  direction_ = direction;
  const Matrix converted = design_.has_own_operands() ? design_.to_operand(direction) : Matrix();
  const Matrix& operand = design_.has_own_operands() ? converted : direction_;
  for_each_chunk(product_blocks_, [&](size_t, RowRange rows) {
    ChunkRows all;
    all.count = rows.end - rows.begin;
    all.first = rows.begin;
    std::iota(all.index, all.index + all.count, 0);
    design_.multiply(all, operand, score_change_.view().column_range(rows.begin, rows.end));
  });
  point_along_direction_ = penalty_product(point_, direction_);
  direction_norm_ = penalty_product(direction_, direction_);
}

LinePoint Objective::try_step(double step, Cushion cushion) {
  cushion_ = cushion;
  step_ = step;
  gradient_is_current_ = false;
  std::fill(block_points_.begin(), block_points_.end(), LinePoint{});
  for_each_chunk(hinge_blocks_, [&](size_t block, RowRange rows) {
    block_points_[block] +=
        hinges_of(block, rows)
            .evaluate(line_of(rows, step), cushion, counts_[rows.begin / chunk_rows_]);
  });
  LinePoint point;
  for (const LinePoint& block : block_points_) point += block;
  tried_hinge_value_ = point.value;
  const double half_slope = point_along_direction_ + step * direction_norm_;
  point += {lambda_ * (squared_norm_ + step * (point_along_direction_ + half_slope)),
            2 * lambda_ * half_slope, 2 * lambda_ * direction_norm_};
  return point;
}

bool Objective::step_leaves_zone(double step) {
  for (size_t begin = 0; begin < design_.rows(); begin += chunk_rows_) {
    const RowRange rows{begin, std::min(begin + chunk_rows_, design_.rows())};
    if (hinges_of(0, rows).leaves_zone(line_of(rows, step))) return true;
  }
  return false;
}

void Objective::take_step() {
  linalg::add_scaled(step_, direction_.data(), point_.data(), point_.size());
  const Blocks blocks(scores_.size(), 16);
  context_.parallel_for(blocks.count(), [&](size_t block) {
    const size_t begin = blocks.begin(block);
    linalg::add_scaled(step_, score_change_.data() + begin, scores_.data() + begin,
                       blocks.end(block) - begin);
  });
  hinge_value_ = tried_hinge_value_;
  squared_norm_ = penalty_product(point_, point_);
}

}  // namespace gensvm_pcp::gensvm
