#include "gensvm/solver/majorization.h"

#include <cmath>

#include "gensvm/simplex.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

constexpr double kPlainIterations = 50;
constexpr size_t kMostColumns = 10001;
constexpr size_t kChunkRows = 256;

// The parabola over one hinge: its curvature a, and c, which is half its downward slope.
struct Parabola {
  double a, c;
};

double huber(double q, double kappa) {
  if (q <= -kappa) return 1 - q - (kappa + 1) / 2;
  return q <= 1 ? (1 - q) * (1 - q) / (2 * (kappa + 1)) : 0;
}

Parabola over_hinge(double q, double kappa) {
  if (q > -kappa && q <= 1) return {1 / (2 * kappa + 2), (1 - q) / (2 * kappa + 2)};
  return {1 / (4 * std::abs((1 - kappa) / 2 - q)), q <= -kappa ? 0.5 : 0};
}

Parabola over_hinge_to_power(double q, double kappa, double p) {
  const double t = (1 - kappa) / 2 - q;
  const double c = q <= -kappa ? p * std::pow(t, p - 1) / 2
                   : q <= 1    ? p * std::pow(1 - q, 2 * p - 1) / std::pow(2 * kappa + 2, p)
                               : 0;
  if (p == 2) return {1.5, c};
  if (q <= (p + kappa - 1) / (p - 2)) return {p * p * std::pow(t, p - 2) / 4, c};
  if (q <= 1) return {p * (2 * p - 1) * std::pow((kappa + 1) / 2, p - 2) / 4, c};
  return {p * p * std::pow(p * t / (p - 2), p - 2) / 4, c};
}

const Rows& within_limit(const Rows& design) {
  if (design.columns() <= kMostColumns) return design;
  throw LimitError("the number of features for majorization must be at most 10,000, but it is " +
                   std::to_string(design.columns() - 1) + "; use solver: 'newton'");
}

}  // namespace

Majorization::Majorization(const Rows& design, const Targets& targets, const LossShape& shape,
                           Context& context)
    : design_(within_limit(design)),
      targets_(targets),
      shape_(shape),
      context_(context),
      all_rows_(first_rows(design.rows())),
      solution_(design, targets, shape, context),
      v_(solution_.zeros()),
      positions_(Matrix::with_padding(v_.rows(), design.rows())),
      linear_terms_(positions_),
      step_(v_),
      vertices_(simplex_vertices(targets.classes)),
      gram_(Matrix::with_padding(design.columns(), design.columns())),
      quadratic_terms_(design.rows()),
      margins_(targets.classes) {
  cholesky_.resize(design.columns());
}

void Majorization::start_from(const Matrix& coefficients, double) {
  v_ = to_coordinates(coefficients);
}

Summary Majorization::minimize(const Setting& setting) {
  Summary summary{majorize(setting.lambda), 0, false};
  while (!summary.converged && summary.iterations < setting.max_iterations) {
    move_to_minimum(setting.lambda, summary.iterations < kPlainIterations ? 1 : 2);
    const double loss = majorize(setting.lambda);
    summary = {loss, summary.iterations + 1, summary.loss - loss < setting.epsilon * loss};
    context_.report(summary.iterations, loss);
  }
  solution_.set_lambda(setting.lambda);
  solution_.move_to(to_contrasts(v_));
  return summary;
}

// Returns the loss at V, and sets the terms of the quadratic that touches it there from above.
double Majorization::majorize(double lambda) {
  design_.multiply(all_rows_, v_, positions_);
  linear_terms_.fill(0);
  double loss = 0;
  for (size_t row = 0; row < design_.rows(); ++row) {
    if (row % kChunkRows == 0) context_.check_stop();
    loss += majorize_row(row);
  }
  for (size_t axis = 0; axis < v_.rows(); ++axis) {
    loss += lambda * linalg::dot(v_.row(axis) + 1, v_.row(axis) + 1, v_.columns() - 1);
  }
  if (!std::isfinite(loss)) throw NumericError("the loss overflowed; rescale the data");
  return loss;
}

double Majorization::majorize_row(size_t row) {
  const auto [p, kappa, weights] = shape_;
  const size_t own = targets_.labels[row], axes = v_.rows();
  size_t positive = 0;
  double sum = 0, sum_of_powers = 0;
  for (size_t rival = 0; rival < targets_.classes; ++rival) {
    if (rival == own) continue;
    double q = 0;
    for (size_t axis = 0; axis < axes; ++axis) {
      q += positions_(axis, row) * (vertices_(own, axis) - vertices_(rival, axis));
    }
    margins_[rival] = q;
    const double hinge = huber(q, kappa);
    if (hinge == 0) continue;
    ++positive;
    sum += hinge;
    if (p != 1) sum_of_powers += std::pow(hinge, p);
  }

  const bool is_simple = positive <= 1 || p == 1;
  const double norm = is_simple ? sum : std::pow(sum_of_powers, 1 / p);
  const double weight = targets_.weights[row] * (is_simple ? 1 : norm / sum_of_powers / p);
  quadratic_terms_[row] = 0;
  for (size_t rival = 0; rival < targets_.classes; ++rival) {
    if (rival == own) continue;
    const double q = margins_[rival];
    const Parabola parabola = is_simple ? over_hinge(q, kappa) : over_hinge_to_power(q, kappa, p);
    quadratic_terms_[row] += weight * parabola.a;
    for (size_t axis = 0; axis < axes && parabola.c != 0; ++axis) {
      linear_terms_(axis, row) +=
          weight * parabola.c * (vertices_(own, axis) - vertices_(rival, axis));
    }
  }
  return targets_.weights[row] * norm;
}

// Solves (ZᵀAZ + λJ)·step = ZᵀB − λJV, which is the paper's system less its value at V.
void Majorization::move_to_minimum(double lambda, double relaxation) {
  gram_.fill(0);
  step_.fill(0);
  for (size_t begin = 0; begin < design_.rows(); begin += kChunkRows) {
    context_.check_stop();
    const size_t end = std::min(begin + kChunkRows, design_.rows());
    const RowList rows = RowList(all_rows_).slice(begin, end);
    design_.add_gram(rows, quadratic_terms_.data(), gram_);
    design_.add_transposed(rows, linear_terms_, step_);
  }
  const MatrixView system = cholesky_.matrix();
  for (size_t f = 0; f < system.rows; ++f) {
    for (size_t g = f; g < system.rows; ++g) system(f, g) = gram_(g, f);
    // A larger curvature still majorizes, and keeps repeated columns from breaking the factor.
    system(f, f) = system(f, f) * (1 + 1e-13) + (f > 0 ? lambda : 0);
  }
  if (!cholesky_.factor(context_)) {
    throw NumericError("the majorization's equations are singular; rescale the features");
  }
  for (size_t axis = 0; axis < v_.rows(); ++axis) {
    linalg::add_scaled(-lambda, v_.row(axis) + 1, step_.row(axis) + 1, v_.columns() - 1);
    cholesky_.solve(step_.row(axis));
  }
  linalg::add_scaled(relaxation, step_.data(), v_.data(), v_.size());
}

}  // namespace gensvm_pcp::gensvm
