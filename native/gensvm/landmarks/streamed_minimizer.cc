#include "gensvm/landmarks/streamed_minimizer.h"

#include <cmath>

#include "gensvm/kernel/shuffler.h"
#include "gensvm/solver/line_search.h"
#include "linalg/blas.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

// lib/gensvm/memory.ts counts on these.
constexpr size_t kSampledPerFeature = 8, kMostBlocks = 10;
constexpr size_t kMovesKept = 30, kRowsAtOnce = 512;
// The gap is estimated from the last few decreases, and must be this share of the goal.
constexpr size_t kWatchedSteps = 3;
constexpr double kSafety = 0.5;
// The share of the mean curvature that every row is given, since some will gain theirs on the way.
constexpr double kLeastCurvature = 0.02;
constexpr double kMostSteps = 20000;

double dot(const Matrix& a, const Matrix& b) { return linalg::dot(a.data(), b.data(), a.size()); }

void add_scaled(double factor, const Matrix& from, Matrix& to) {
  linalg::add_scaled(factor, from.data(), to.data(), to.size());
}

// What is left to gain if the decreases go on shrinking as they have.
double estimate_gap(const Vector& losses) {
  const size_t last = losses.size() - 1;
  if (last < 2 * kWatchedSteps) return INFINITY;
  const double recent = losses[last - kWatchedSteps] - losses[last];
  const double earlier = losses[last - 2 * kWatchedSteps] - losses[last - kWatchedSteps];
  if (recent <= 1e-14 * losses[last]) return 0;
  return recent < earlier ? recent * std::max(0.25, recent / (earlier - recent)) : INFINITY;
}

}  // namespace

StreamedMinimizer::StreamedMinimizer(const StreamedRows& design, Targets targets,
                                     const LossShape& shape, Context& context)
    : objective_(design, std::move(targets), shape, context), sampled_(first_rows(design.rows())) {
  Shuffler().shuffle(sampled_.data(), sampled_.size());
  sampled_.resize(std::min(sampled_.size(), kSampledPerFeature * design.columns()));
  sample_ = design.features(sampled_, context);
  const size_t classes = objective_.classes();
  blocks_.resize(classes > 2 && classes <= kMostBlocks ? classes : 1);
}

void StreamedMinimizer::factor_hessian() {
  const Matrix curvatures = objective_.row_curvatures();
  const size_t width = sample_.columns(), rows = curvatures.columns();
  const double classes = static_cast<double>(objective_.classes());
  const double inflation = static_cast<double>(rows) / static_cast<double>(sampled_.size());
  const double mean = linalg::sum_of_sizes(curvatures.data(), curvatures.size()) /
                      (classes * static_cast<double>(rows));
  // At a point where no hinge is curved, the rows' weights set the scale.
  const double least = kLeastCurvature * (mean > 0 ? mean : 1 / static_cast<double>(rows));
  objective_.context().parallel_for(blocks_.size(), [&](size_t block) {
    Matrix gram(width, width), weighted(kRowsAtOnce, width);
    for (size_t begin = 0; begin < sampled_.size(); begin += kRowsAtOnce) {
      objective_.context().check_stop();
      const size_t count = std::min(kRowsAtOnce, sampled_.size() - begin);
      for (size_t i = 0; i < count; ++i) {
        double curvature = blocks_.size() > 1 ? curvatures(block, sampled_[begin + i]) : 0;
        for (size_t k = 0; blocks_.size() == 1 && k < curvatures.rows(); ++k)
          curvature += curvatures(k, sampled_[begin + i]) / classes;
        // A Laplacian's diagonal understates its non-zero eigenvalues by this much.
        const double factor = std::sqrt((curvature + least) * inflation * classes / (classes - 1));
        for (size_t f = 0; f < width; ++f) weighted(i, f) = factor * sample_(begin + i, f);
      }
      linalg::multiply_by_own_transpose(weighted.view().row_range(0, count), linalg::Transpose::yes,
                                        gram, 1, 1);
    }
    blocks_[block].resize(width);
    Context serial;
    for (double jitter = 1e-12;; jitter *= 100) {
      if (!(jitter < 1)) throw NumericError("the Hessian overflowed; rescale the features");
      const MatrixView hessian = blocks_[block].matrix();
      for (size_t f = 0; f < width; ++f) {
        for (size_t g = f; g < width; ++g) hessian(f, g) = gram(g, f);
        hessian(f, f) += jitter * gram(0, 0) + (f > 0 ? 4 * objective_.lambda() : 0);
      }
      if (blocks_[block].factor(serial)) break;
    }
  });
}

// Solves by class, where the last class's gradient balances the others, and takes contrasts.
void StreamedMinimizer::precondition(Matrix& vector) const {
  Vector last(vector.stride());
  for (size_t k = 0; k < vector.rows(); ++k)
    linalg::add_scaled(1, vector.row(k), last.data(), last.size());
  blocks_.back().solve(last.data());
  for (size_t k = 0; k < vector.rows(); ++k) {
    blocks_[std::min(k, blocks_.size() - 1)].solve(vector.row(k));
    linalg::add_scaled(1, last.data(), vector.row(k), last.size());
  }
}

Matrix StreamedMinimizer::direction_for(const Matrix& gradient) const {
  Matrix direction = objective_.zeros();
  add_scaled(-1, gradient, direction);
  Vector shares;
  for (const Move& move : moves_) {
    shares.push_back(dot(move.step, direction) / move.curvature);
    add_scaled(-shares.back(), move.gradient_change, direction);
  }
  precondition(direction);
  for (size_t i = moves_.size(); i-- > 0;) {
    const Move& move = moves_[i];
    add_scaled(shares[i] - dot(move.gradient_change, direction) / move.curvature, move.step,
               direction);
  }
  return direction;
}

Summary StreamedMinimizer::minimize(const Setting& setting) {
  objective_.set_lambda(setting.lambda);
  moves_.clear();
  Matrix gradient = objective_.zeros();
  objective_.gradient(gradient);
  Vector losses{objective_.value()};
  double steps = 0, next_factoring = 0;
  const bool is_cold = dot(objective_.point(), objective_.point()) == 0;
  while (steps < std::min(setting.max_iterations, kMostSteps)) {
    if (steps == next_factoring) {
      factor_hessian();
      moves_.clear();
      // The curved rows change most in the first steps.
      next_factoring = steps == 0 && is_cold ? 3 : 3 * steps + 30;
    }
    const Matrix direction = direction_for(gradient);
    const double slope = dot(gradient, direction);
    if (!std::isfinite(slope)) throw NumericError("the loss overflowed; rescale the data");
    if (!(slope < 0)) return {objective_.value(), steps, true};
    objective_.aim(direction);
    const double length = search_line(objective_, slope);
    objective_.take_step();
    losses.push_back(objective_.value());
    objective_.context().report(++steps, losses.back());
    const double goal = kSafety * setting.epsilon * losses.back();
    if (std::max(estimate_gap(losses), -slope * length / 2) <= goal)
      return {losses.back(), steps, true};

    Move move{objective_.zeros(), objective_.zeros(), 0};
    add_scaled(length, direction, move.step);
    add_scaled(-1, gradient, move.gradient_change);
    objective_.gradient(gradient);
    add_scaled(1, gradient, move.gradient_change);
    move.curvature = dot(move.step, move.gradient_change);
    if (move.curvature > 0) moves_.push_front(std::move(move));
    if (moves_.size() > kMovesKept) moves_.pop_back();
  }
  return {objective_.value(), steps, false};
}

}  // namespace gensvm_pcp::gensvm
