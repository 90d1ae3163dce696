#include "nmf/untangle.h"

#include <cmath>
#include <numeric>

#include "linalg/level1.h"

namespace gensvm_pcp::nmf {
namespace {

// The price of dependence, against negative entries as a share of the product's sum of squares.
// Simulated mixtures are recovered about equally well from a third of it to ten times it.
constexpr double kPrice = 1.5e-3;
// Third moments tell apart what correlations cannot, but are noisier.
constexpr double kThirdMomentWeight = 0.2;
constexpr double kFirstStep = 0.05, kLastStep = 1e-3;
constexpr int kMostSweeps = 100;

// The central second and third moments of a matrix's rows.
class Moments {
 public:
  explicit Moments(Matrix rows)
      : rank_(rows.rows()), second_(rank_, rank_), third_(rank_ * rank_, rank_) {
    const size_t length = rows.columns();
    const double count = static_cast<double>(length);
    for (size_t k = 0; k < rank_; ++k) {
      const double mean = std::accumulate(rows.row(k), rows.row(k) + length, 0.0) / count;
      for (size_t i = 0; i < length; ++i) rows(k, i) -= mean;
    }
    Vector product(length);
    for (size_t k = 0; k < rank_; ++k) {
      for (size_t l = 0; l < rank_; ++l) {
        second_(k, l) = linalg::dot(rows.row(k), rows.row(l), length) / count;
        for (size_t i = 0; i < length; ++i) product[i] = rows(k, i) * rows(l, i);
        for (size_t m = 0; m < rank_; ++m) {
          third(k, l, m) = linalg::dot(product.data(), rows.row(m), length) / count;
        }
      }
    }
  }

  double variance(size_t k) const { return second_(k, k); }

  // Follows the change: row k += amount · row l.
  void shear(size_t k, size_t l, double amount) {
    for (size_t a = 0; a < rank_; ++a) second_(k, a) += amount * second_(l, a);
    for (size_t a = 0; a < rank_; ++a) second_(a, k) += amount * second_(a, l);
    for_each_pair([&](size_t a, size_t b) { third(k, a, b) += amount * third(l, a, b); });
    for_each_pair([&](size_t a, size_t b) { third(a, k, b) += amount * third(a, l, b); });
    for_each_pair([&](size_t a, size_t b) { third(a, b, k) += amount * third(a, b, l); });
  }

  // Squared correlations and co-skewnesses, for each row. Zero for independent rows.
  double dependence() {
    double sum = 0;
    for_each_pair([&](size_t k, size_t l) {
      if (k == l) return;
      const double skew = third(k, k, l) * third(k, k, l) / variance(k);
      sum += (second_(k, l) * second_(k, l) / 2 + kThirdMomentWeight * skew) /
             (variance(k) * variance(l));
    });
    return sum / static_cast<double>(rank_);
  }

 private:
  double& third(size_t k, size_t l, size_t m) { return third_(k * rank_ + l, m); }

  template <typename Visit>
  void for_each_pair(Visit visit) {
    for (size_t a = 0; a < rank_; ++a) {
      for (size_t b = 0; b < rank_; ++b) visit(a, b);
    }
  }

  size_t rank_;
  Matrix second_, third_;
};

// The sum of squares of the negative entries of row k + amount · row l.
double negativity(const Matrix& matrix, size_t k, size_t l, double amount, Vector& scratch) {
  const double *row = matrix.row(k), *other = matrix.row(l);
  for (size_t i = 0; i < matrix.columns(); ++i) {
    scratch[i] = std::min(0.0, row[i] + amount * other[i]);
  }
  return linalg::dot(scratch.data(), scratch.data(), matrix.columns());
}

// A pattern search over shears, left[k] += t · left[l] and right[l] −= t · right[k], which keep the
// product as it is.
class Shears {
 public:
  explicit Shears(Factors& factors)
      : left_(factors.left),
        right_(factors.right),
        moments_(left_),
        steps_(factors.rank(), factors.rank()),
        scratch_(std::max(left_.columns(), right_.columns())) {
    double total = 0;
    for (size_t k = 0; k < factors.rank(); ++k) {
      for (size_t l = 0; l < factors.rank(); ++l) {
        total += product(left_, k, l) * product(right_, k, l);
      }
    }
    for (size_t k = 0; k < factors.rank(); ++k) {
      left_prices_.push_back(product(right_, k, k) / total);
      right_prices_.push_back(product(left_, k, k) / total);
    }
    steps_.fill(kFirstStep);
  }

  // A component that is constant, or zero, has no correlations.
  bool is_defined() { return std::isfinite(moments_.dependence()); }

  // Returns whether this pair may still gain from another try.
  bool try_pair(size_t k, size_t l) {
    double& step = steps_(k, l);
    const double unit = std::sqrt(moments_.variance(k) / moments_.variance(l));
    const double present = cost(k, l, 0);
    for (int turn = 0; turn < 2; ++turn, step = -step) {
      const double amount = step * unit;
      if (!(cost(k, l, amount) < present)) continue;
      moments_.shear(k, l, amount);
      linalg::add_scaled(amount, left_.row(l), left_.row(k), left_.columns());
      linalg::add_scaled(-amount, right_.row(k), right_.row(l), right_.columns());
      step = std::clamp(1.5 * step, -kFirstStep, kFirstStep);
      return true;
    }
    if (std::abs(step) <= kLastStep) return false;
    step /= 2;
    return true;
  }

 private:
  static double product(const Matrix& matrix, size_t k, size_t l) {
    return linalg::dot(matrix.row(k), matrix.row(l), matrix.columns());
  }

  // The terms of the objective that the shear changes.
  double cost(size_t k, size_t l, double amount) {
    moments_.shear(k, l, amount);
    const double dependence = moments_.dependence();
    moments_.shear(k, l, -amount);
    return kPrice * dependence + left_prices_[k] * negativity(left_, k, l, amount, scratch_) +
           right_prices_[l] * negativity(right_, l, k, -amount, scratch_);
  }

  Matrix &left_, &right_;
  Moments moments_;
  Matrix steps_;
  Vector scratch_, left_prices_, right_prices_;
};

void drop_negatives(Matrix& matrix) {
  for (size_t i = 0; i < matrix.size(); ++i) matrix.data()[i] = std::max(0.0, matrix.data()[i]);
}

}  // namespace

void untangle(Factors& factors, const Context& context) {
  Shears shears(factors);
  bool is_moving = shears.is_defined();
  for (int sweep = 0; is_moving && sweep < kMostSweeps; ++sweep) {
    is_moving = false;
    for (size_t k = 0; k < factors.rank(); ++k) {
      context.check_stop();
      for (size_t l = 0; l < factors.rank(); ++l) {
        if (k != l && shears.try_pair(k, l)) is_moving = true;
      }
    }
  }
  drop_negatives(factors.left);
  drop_negatives(factors.right);
}

}  // namespace gensvm_pcp::nmf
