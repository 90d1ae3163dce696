#include "apportion/fit.h"

#include <cmath>
#include <random>

#include "apportion/sweep.h"
#include "linalg/level1.h"

namespace gensvm_pcp::apportion {
namespace {

constexpr double kColdIterations = 30;

// Until the push of a pin has built up, the loss can be lower than the pin allows, and then seems
// to stand still. So a fit with pins that must be fine waits longer.
constexpr size_t kWindow = 20, kPinnedWindow = 45;
constexpr double kFineSlack = 0.01;

// ahead = now + momentum · (now − before), in the place of `before`.
void extrapolate(const Matrix& now, double momentum, double least, Matrix& before) {
  for (size_t a = 0; a < now.rows(); ++a) {
    const double* from = now.row(a);
    double* to = before.row(a);
    for (size_t i = 0, count = now.columns(); i < count; ++i)
      to[i] = std::max(least, from[i] + momentum * (from[i] - to[i]));
  }
}

void assess(const Data& data, Fit& result) {
  const auto& [g, f] = result.factors;
  Vector residuals(data.samples());
  result.loss = 0;
  for (size_t j = 0; j < data.species(); ++j) {
    std::copy_n(data.x.row(j), residuals.size(), residuals.data());
    for (size_t a = 0; a < g.rows(); ++a)
      linalg::add_scaled(-f(a, j), g.row(a), residuals.data(), residuals.size());
    for (size_t i = 0; i < residuals.size(); ++i) {
      const double size = std::abs(residuals[i] * data.precision(j, i)),
                   capped = std::min(size, kOutlier);
      result.q_true += size * size;
      result.q_robust += capped * size;
      result.loss += capped * (2 * size - capped);
    }
  }
  if (!std::isfinite(result.q_true))
    throw NumericError("the fit overflowed; check the uncertainties");
}

Matrix ones(size_t rows, size_t columns) {
  Matrix matrix = Matrix::with_padding(rows, columns);
  for (size_t a = 0; a < rows; ++a) std::fill_n(matrix.row(a), columns, 1.0);
  return matrix;
}

}  // namespace

Factors random_start(const Data& data, size_t sources, uint32_t seed) {
  std::mt19937 generator(seed);
  Factors start{ones(sources, data.samples()), Matrix(sources, data.species())};
  for (size_t j = 0; j < data.species(); ++j) {
    double sum = 0;
    for (size_t a = 0; a < sources; ++a) {
      // Uneven shares, as real sources have, set the starts further apart.
      const double draw = (static_cast<double>(generator()) + 0.5) / 0x1p32;
      sum += start.f(a, j) = draw * draw * draw;
    }
    for (size_t a = 0; a < sources; ++a) start.f(a, j) /= sum;
  }
  return start;
}

Factors start_from_profiles(const Data& data, Matrix profiles, Context& context) {
  Factors start{ones(profiles.rows(), data.samples()), std::move(profiles)};
  return fit(data, std::move(start), false, {{}, {}, true}, {1e-4, 0, 100}, context).factors;
}

// Both factors are extrapolated, by a momentum that grows until the loss rises.
Fit fit(const Data& data, Factors start, bool is_cold, const Constraints& constraints,
        const Effort& effort, Context& context) {
  Sweep sweep(data, start.f.rows(), constraints, context);
  Fit result;
  Factors &now = result.factors = std::move(start), ahead = now;
  Vector lowest;
  double loss = INFINITY, run = 0;
  const size_t window = !constraints.pins.empty() && effort.slack > 0 && effort.slack < kFineSlack
                            ? kPinnedWindow
                            : kWindow;
  while (result.iterations < effort.max_iterations && !result.converged) {
    const bool is_held = is_cold && result.iterations < kColdIterations;
    const double least = is_held ? 0 : kLeastContribution, tried = sweep.run(ahead, least);
    ++result.iterations;
    if (tried > loss && run > 0) {
      ahead = now;
      run = 0;
    } else {
      std::swap(now, ahead);
      // The first step may have to meet new constraints, so its loss sets no bar.
      loss = result.iterations > 1 ? tried : INFINITY;
      const double momentum = result.iterations > 1 ? (run + 1) / (run + 4) : 0;
      run += momentum > 0;
      extrapolate(now.g, momentum, least, ahead.g);
      extrapolate(now.f, momentum, 0, ahead.f);
    }
    if (is_held) continue;

    lowest.push_back(lowest.empty() ? loss : std::min(loss, lowest.back()));
    result.converged =
        lowest.size() > window && lowest[lowest.size() - 1 - window] - lowest.back() <=
                                      effort.tolerance * lowest.back() + effort.slack;
  }
  for (size_t at = 0; at < now.g.size(); ++at)
    now.g.data()[at] = std::max(now.g.data()[at], kLeastContribution);
  for (const auto& [element, value] : constraints.pins)
    (element.is_profile ? now.f : now.g)(element.source, element.index) = value;
  assess(data, result);
  return result;
}

Matrix correlations(const Matrix& own, const Matrix& base) {
  const size_t count = own.columns();
  const auto standardised = [count](Matrix rows) {
    for (size_t a = 0; a < rows.rows(); ++a) {
      double *row = rows.row(a), mean = 0;
      for (size_t i = 0; i < count; ++i) mean += row[i] / static_cast<double>(count);
      for (size_t i = 0; i < count; ++i) row[i] -= mean;
      const double length = std::sqrt(linalg::dot(row, row, count));
      for (size_t i = 0; i < count && length > 0; ++i) row[i] /= length;
    }
    return rows;
  };
  const Matrix left = standardised(own), right = standardised(base);
  Matrix result(own.rows(), base.rows());
  for (size_t a = 0; a < own.rows(); ++a) {
    for (size_t b = 0; b < base.rows(); ++b)
      result(a, b) = linalg::dot(left.row(a), right.row(b), count);
  }
  return result;
}

}  // namespace gensvm_pcp::apportion
