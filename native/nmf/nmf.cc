#include "nmf/nmf.h"

#include <cmath>
#include <numeric>
#include <utility>

#include "linalg/level1.h"
#include "nmf/descent.h"
#include "nmf/starts.h"
#include "nmf/untangle.h"

namespace gensvm_pcp::nmf {
namespace {

// On many rows, the factors creep on for thousands of iterations to free a few rows from their
// bounds. So a start also ends once a window gains a small share of the tolerance. A smaller error
// than the least has too few digits to tell.
constexpr size_t kWindow = 25;
constexpr double kShareOfTolerance = 0.1, kLeastTellingError = 1e-3;

struct Attempt {
  Factors factors;
  double relative_error = 0;
  size_t iterations = 0;
  bool converged = false;
};

double length_of(const Matrix& matrix, size_t row) {
  return std::sqrt(linalg::dot(matrix.row(row), matrix.row(row), matrix.columns()));
}

// From the residual itself: the descent's own figure loses half of the digits.
double relative_error_of(const Factors& factors, const Matrix& a) {
  Vector residual(a.columns());
  double squares = 0;
  for (size_t i = 0; i < a.rows(); ++i) {
    std::copy_n(a.row(i), a.columns(), residual.data());
    for (size_t k = 0; k < factors.rank(); ++k) {
      linalg::add_scaled(-factors.left(k, i), factors.right.row(k), residual.data(), a.columns());
    }
    squares += linalg::dot(residual.data(), residual.data(), a.columns());
  }
  return std::sqrt(squares / linalg::dot(a.data(), a.data(), a.size()));
}

Attempt descend(const Matrix& a, uint32_t start, const Options& options, Context& context) {
  Descent descent(a, start == 0 ? svd_start(a, options.rank, context)
                                : random_start(a, options.rank, options.seed, start));
  Attempt attempt;
  double earlier_error = INFINITY;
  while (!attempt.converged && attempt.iterations < options.max_iterations) {
    context.check_stop();
    descent.iterate();
    ++attempt.iterations;
    attempt.converged = descent.relative_step() <= options.tolerance;
    if (attempt.iterations % kWindow == 0) {
      const double error = descent.relative_error(),
                   gain = std::exchange(earlier_error, error) - error;
      attempt.converged |= error > kLeastTellingError &&
                           std::abs(gain) <= kShareOfTolerance * options.tolerance * error;
    }
    if (start == 0) {
      context.report(static_cast<double>(attempt.iterations), descent.relative_error());
    }
  }
  attempt.factors = descent.take_factors();
  attempt.relative_error = relative_error_of(attempt.factors, a);
  return attempt;
}

// Divides by the largest entry, so that no square overflows or vanishes, and returns it.
double normalize(Matrix& a) {
  double largest = 0;
  for (size_t i = 0; i < a.size(); ++i) {
    require(a.data()[i] >= 0 && std::isfinite(a.data()[i]),
            "entries must be finite and at least 0");
    largest = std::max(largest, a.data()[i]);
  }
  for (size_t i = 0; i < a.size() && largest > 0; ++i) a.data()[i] /= largest;
  return largest;
}

void write_largest_first(const Factors& factors, double unit, Summary& summary) {
  std::vector<double> sizes(factors.rank());
  for (size_t k = 0; k < sizes.size(); ++k) {
    sizes[k] = length_of(factors.left, k) * length_of(factors.right, k);
  }
  std::vector<size_t> order(sizes.size());
  std::iota(order.begin(), order.end(), size_t{0});
  std::stable_sort(order.begin(), order.end(),
                   [&](size_t a, size_t b) { return sizes[a] > sizes[b]; });
  for (size_t place = 0; place < order.size() && sizes[order[place]] > 0; ++place) {
    const size_t k = order[place];
    const double length = length_of(factors.right, k);
    for (size_t j = 0; j < summary.h.columns(); ++j) {
      summary.h(place, j) = factors.right(k, j) / length;
    }
    for (size_t i = 0; i < summary.w.rows(); ++i) {
      summary.w(i, place) = factors.left(k, i) * length * unit;
      if (std::isfinite(summary.w(i, place))) continue;
      throw NumericError("the result overflowed; divide the data by a large number");
    }
  }
}

}  // namespace

Summary factorize(Matrix a, const Options& options, Context& context) {
  require(options.rank >= 1 && options.rank <= std::min(a.rows(), a.columns()),
          "rank must be from 1 to the shorter side");
  require(options.starts >= 1 && options.max_iterations >= 1, "starts and maxIter must not be 0");
  Summary summary{Matrix(a.rows(), options.rank), Matrix(options.rank, a.columns())};
  const double unit = normalize(a);
  if (unit == 0) return summary;

  std::vector<Attempt> attempts(options.starts);
  context.parallel_for(attempts.size(), [&](size_t start) {
    attempts[start] = descend(a, static_cast<uint32_t>(start), options, context);
  });
  Attempt* best = &attempts.front();
  for (Attempt& attempt : attempts) {
    // A gain within the tolerance is none, and must not let the seed decide.
    if (attempt.relative_error < best->relative_error - options.tolerance) best = &attempt;
  }
  if (options.untangles) untangle(best->factors, context);
  write_largest_first(best->factors, unit, summary);
  summary.relative_error = relative_error_of(best->factors, a);
  summary.iterations = best->iterations;
  summary.converged = best->converged;
  return summary;
}

}  // namespace gensvm_pcp::nmf
