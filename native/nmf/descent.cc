#include "nmf/descent.h"

#include <cmath>
#include <utility>

#include "linalg/blas.h"
#include "linalg/level1.h"

namespace gensvm_pcp::nmf {
namespace {

using linalg::Transpose;

// The products with A cost more than a sweep over the components, so each serves several.
constexpr int kSweeps = 2;
constexpr double kGrowth = 1.05, kCeilingGrowth = 1.01, kShrinkage = 1.5;

double inner_product(const Matrix& a, const Matrix& b) {
  return linalg::dot(a.data(), b.data(), a.size());
}

void gram_of(const Matrix& rows, Matrix& gram) {
  linalg::multiply(rows, Transpose::no, rows, Transpose::yes, gram);
}

}  // namespace

Descent::Side::Side(Matrix start)
    : fitted(start),
      earlier(start),
      ahead(std::move(start)),
      target(fitted.rows(), fitted.columns()),
      slope(fitted.columns()) {}

double Descent::Side::update(const Matrix& other_gram) {
  const size_t rank = fitted.rows(), length = fitted.columns();
  std::swap(earlier, fitted);
  copy(ahead, fitted);
  double moved = 0;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (size_t k = 0; k < rank; ++k) {
      const double curvature = other_gram(k, k);
      // Its partner is zero. Left as it is, this row lets the partner come back.
      if (curvature < std::numeric_limits<double>::min()) continue;
      std::copy_n(target.row(k), length, slope.data());
      for (size_t l = 0; l < rank; ++l) {
        linalg::add_scaled(-other_gram(k, l), fitted.row(l), slope.data(), length);
      }
      double *row = fitted.row(k), *change = slope.data();
      const double reach = 1 / curvature;
      for (size_t i = 0; i < length; ++i) {
        change[i] = std::max(change[i] * reach, -row[i]);
        row[i] += change[i];
      }
      moved += curvature * linalg::dot(change, change, length);
    }
  }
  return moved;
}

void Descent::Side::extrapolate(double momentum) {
  const double *now = fitted.data(), *before = earlier.data();
  double* next = ahead.data();
  for (size_t i = 0; i < ahead.size(); ++i) {
    next[i] = std::max(0.0, now[i] + momentum * (now[i] - before[i]));
  }
}

Descent::Descent(ConstMatrixView a, Factors start)
    : a_(a),
      left_(std::move(start.left)),
      right_(std::move(start.right)),
      gram_(left_.fitted.rows(), left_.fitted.rows()),
      other_gram_(gram_),
      squared_error_(std::numeric_limits<double>::infinity()) {
  for (size_t i = 0; i < a.rows; ++i) squares_ += linalg::dot(a.row(i), a.row(i), a.columns);
}

void Descent::iterate() {
  gram_of(left_.ahead, gram_);
  linalg::multiply(left_.ahead, Transpose::no, a_, Transpose::no, right_.target);
  squared_step_ = right_.update(gram_);
  right_.extrapolate(momentum_);

  gram_of(right_.ahead, gram_);
  linalg::multiply(right_.ahead, Transpose::no, a_, Transpose::yes, left_.target);
  squared_step_ += left_.update(gram_);

  gram_of(left_.fitted, other_gram_);
  const double squared_error =
      squares_ - 2 * inner_product(left_.fitted, left_.target) + inner_product(gram_, other_gram_);
  const bool has_improved = squared_error <= std::exchange(squared_error_, squared_error);
  left_.extrapolate(has_improved ? momentum_ : 0);
  adapt_momentum(has_improved);
}

void Descent::adapt_momentum(bool has_improved) {
  if (has_improved) {
    momentum_ = std::min(most_momentum_, kGrowth * momentum_);
    most_momentum_ = std::min(1.0, kCeilingGrowth * most_momentum_);
  } else {
    most_momentum_ = momentum_;
    momentum_ /= kShrinkage;
  }
}

double Descent::relative_step() const { return std::sqrt(squared_step_ / squares_); }

double Descent::relative_error() const {
  return std::sqrt(std::max(0.0, squared_error_) / squares_);
}

Factors Descent::take_factors() { return {std::move(left_.fitted), std::move(right_.ahead)}; }

}  // namespace gensvm_pcp::nmf
