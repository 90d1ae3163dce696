#include "gensvm/kernel/row_loss.h"

#include <cmath>

namespace gensvm_pcp::gensvm {
namespace {

constexpr int kMostSteps = 40;
// The next visit to the row goes on from here, so each needs only to gain this much.
constexpr double kResidualShare = 1e-3;

double clamped(double value, double highest) { return std::min(std::max(value, 0.0), highest); }

}  // namespace

RowLoss::RowLoss(const LossShape& shape, size_t classes)
    : rivals_(classes - 1),
      p_(classes == 2 ? 1 : shape.p),
      width_(shape.kappa + 1),
      inverse_width_(1 / width_),
      residual_(rivals_),
      direction_(rivals_),
      flexibility_(rivals_) {}

double RowLoss::hinge(double shortfall) const {
  const double curved = clamped(shortfall, width_);
  return curved * inverse_width_ * (shortfall - 0.5 * curved);
}

// share^(p − 1)
double RowLoss::emphasis(double share) const {
  return p_ == 2 ? share : p_ == 1.5 ? std::sqrt(share) : std::pow(share, p_ - 1);
}

double RowLoss::value(const double* shortfalls) const {
  double sum = 0, largest = 0;
  for (size_t j = 0; j < rivals_; ++j) {
    sum += hinge(shortfalls[j]);
    largest = std::max(largest, hinge(shortfalls[j]));
  }
  if (p_ == 1 || sum == largest) return sum;
  double powers = 0;
  for (size_t j = 0; j < rivals_; ++j) {
    const double share = hinge(shortfalls[j]) / largest;
    if (share > 0) powers += share < 1 ? share * emphasis(share) : 1;
  }
  return largest * (p_ == 2 ? std::sqrt(powers) : std::pow(powers, 1 / p_));
}

// Returns the value.
double RowLoss::gradient(const double* shortfalls, double cap, double* pulls) const {
  const double norm = value(shortfalls);
  for (size_t j = 0; j < rivals_; ++j) {
    pulls[j] = shortfalls[j] < width_ ? cap * clamped(shortfalls[j], width_) * inverse_width_ : cap;
    if (p_ > 1 && pulls[j] > 0 && norm > 0) pulls[j] *= emphasis(hinge(shortfalls[j]) / norm);
  }
  return norm;
}

double RowLoss::pulls_at(const double* shortfalls, double cap, double* pulls) const {
  gradient(shortfalls, cap, pulls);
  double conjugate = 0;
  for (size_t j = 0; j < rivals_; ++j) conjugate += pulls[j] * clamped(shortfalls[j], width_) / 2;
  return conjugate;
}

// The pulls must lie within the cap in the norm that is dual to p.
double RowLoss::make_feasible(double cap, double* pulls) const {
  double powers = 0, bound = 0;
  for (size_t j = 0; j < rivals_; ++j) {
    pulls[j] = clamped(pulls[j], cap);
    if (p_ > 1) powers += std::pow(pulls[j] / cap, p_ / (p_ - 1));
  }
  const double factor = powers > 1 ? std::pow(powers, 1 / p_ - 1) : 1;
  for (size_t j = 0; j < rivals_; ++j) {
    pulls[j] *= factor;
    bound += width_ / 2 * pulls[j] * (p_ > 1 ? 1 : pulls[j] / cap);
  }
  return bound;
}

bool RowLoss::is_settled(const double* shortfalls, const double* pulls, double cap,
                         double slack) const {
  // The last digits of a pull at the cap change with lambda's.
  const double full = cap * (1 - 1e-15);
  for (size_t j = 0; j < rivals_; ++j) {
    const bool stays =
        pulls[j] == 0 ? shortfalls[j] < -slack : pulls[j] >= full && shortfalls[j] > width_ + slack;
    if (!stays) return false;
  }
  return true;
}

double RowLoss::best_pulls(const double* unpulled, double cap, double diagonal, double* pulls,
                           double* anchor) {
  double first = unpulled[0], second = -INFINITY;
  for (size_t j = 1; j < rivals_; ++j) {
    second = std::max(second, std::min(first, unpulled[j]));
    first = std::max(first, unpulled[j]);
  }
  // Most rows have one positive hinge or none, and then p does not matter.
  const double lone = clamped(first * cap / (2 * diagonal * cap + width_), cap);
  if (second <= diagonal * lone && (second < first || lone == 0)) {
    for (size_t j = 0; j < rivals_; ++j) pulls[j] = unpulled[j] == first ? lone : 0;
    return 0.5 * width_ * lone * (lone / cap);
  }
  const Row row{unpulled, cap, diagonal};
  return p_ == 1 ? best_separate_pulls(row, pulls) : best_coupled_pulls(row, pulls, anchor);
}

// For p = 1 each pull is a clamped linear function of their total, which Newton's method finds
// exactly once it has found the right piece.
double RowLoss::best_separate_pulls(const Row& row, double* pulls) const {
  const double yield = row.cap / (row.diagonal * row.cap + width_);
  double total = 0, low = 0, high = row.cap * static_cast<double>(rivals_ + 1), squares = 0;
  for (size_t j = 0; j < rivals_; ++j) total += pulls[j];
  total = clamped(total, high);
  size_t expected_piece = SIZE_MAX;
  for (int step = 0; step < kMostSteps; ++step) {
    double sum = squares = 0;
    size_t positive = 0, full = 0;
    for (size_t j = 0; j < rivals_; ++j) {
      const double wanted = (row.unpulled[j] - row.diagonal * total) * yield;
      positive += wanted > 0;
      full += wanted >= row.cap;
      sum += pulls[j] = clamped(wanted, row.cap);
      squares += pulls[j] * pulls[j];
    }
    if (positive + full == expected_piece || sum == total) break;
    (sum > total ? low : high) = total;
    total += (sum - total) / (1 + static_cast<double>(positive - full) * row.diagonal * yield);
    const bool is_inside = total >= low && total <= high && step % 8 != 7;
    expected_piece = is_inside ? positive + full : SIZE_MAX;
    if (!is_inside) total = (low + high) / 2;
  }
  return 0.5 * width_ * squares / row.cap;
}

// For p > 1, Newton's method finds the shortfalls s that their own gradient b leads to. They
// minimise loss(s) + (s − unpulled)ᵀ Q⁻¹ (s − unpulled) / (2 · diagonal), where Q = I + 11ᵀ.
double RowLoss::best_coupled_pulls(const Row& row, double* pulls, double* shortfalls) {
  if (std::none_of(shortfalls, shortfalls + rivals_, [](double s) { return s > 0; })) {
    best_separate_pulls(row, pulls);
    const double total = std::accumulate(pulls, pulls + rivals_, 0.0);
    for (size_t j = 0; j < rivals_; ++j) {
      shortfalls[j] = row.unpulled[j] - row.diagonal * (pulls[j] + total);
    }
  }
  double norm = gradient(shortfalls, row.cap, pulls);
  double size = write_residual(row, shortfalls, pulls), rounding = 0;
  for (size_t j = 0; j < rivals_; ++j) rounding += 1e-15 * std::abs(row.unpulled[j]);
  const double goal = std::max(kResidualShare * size, rounding);
  for (int step = 0; step < kMostSteps && size > goal; ++step) {
    find_direction(row, shortfalls, pulls, norm);
    norm = search_line(row, shortfalls, pulls);
    size = write_residual(row, shortfalls, pulls);
  }
  double conjugate = 0;
  for (size_t j = 0; j < rivals_; ++j) conjugate += pulls[j] * clamped(shortfalls[j], width_) / 2;
  return conjugate;
}

// The gradient of that function, times the diagonal. Returns its size.
double RowLoss::write_residual(const Row& row, const double* shortfalls, const double* pulls) {
  double mean = 0, size = 0;
  for (size_t j = 0; j < rivals_; ++j) mean += shortfalls[j] - row.unpulled[j];
  mean /= static_cast<double>(rivals_ + 1);
  for (size_t j = 0; j < rivals_; ++j) {
    residual_[j] = row.diagonal * pulls[j] + (shortfalls[j] - row.unpulled[j] - mean);
    size += std::abs(residual_[j]);
  }
  return size;
}

// Its Hessian is a diagonal less two outer products: that of the ones, and that of the pulls.
void RowLoss::find_direction(const Row& row, const double* shortfalls, const double* pulls,
                             double norm) {
  const double coupling = norm > 0 ? row.diagonal * (p_ - 1) / (row.cap * norm) : 0;
  double ones = static_cast<double>(rivals_ + 1), mixed = 0, squares = 0, by_ones = 0, by_pulls = 0;
  for (size_t j = 0; j < rivals_; ++j) {
    const double s = shortfalls[j];
    const double stiffness = s <= 0       ? 0
                             : s < width_ ? pulls[j] * (2 * p_ - 1) / s
                                          : pulls[j] * (p_ - 1) / hinge(s);
    const double flexibility = flexibility_[j] = 1 / (1 + row.diagonal * stiffness);
    ones -= flexibility;
    mixed += flexibility * pulls[j];
    squares += flexibility * pulls[j] * pulls[j];
    by_ones += flexibility * residual_[j];
    by_pulls += flexibility * pulls[j] * residual_[j];
  }
  const double rest = 1 - coupling * squares,
               inverse = 1 / (ones * rest - coupling * mixed * mixed);
  const double along_ones = (rest * by_ones + coupling * mixed * by_pulls) * inverse;
  const double along_pulls = coupling * (mixed * by_ones + ones * by_pulls) * inverse;
  for (size_t j = 0; j < rivals_; ++j) {
    direction_[j] = -flexibility_[j] * (residual_[j] + along_ones + along_pulls * pulls[j]);
  }
}

// Takes the whole step, or halves its way to where the slope is slight. Returns the value there.
double RowLoss::search_line(const Row& row, double* shortfalls, double* pulls) {
  const auto slope = [&] {
    return std::inner_product(residual_.begin(), residual_.end(), direction_.begin(), 0.0);
  };
  const double slight = 0.3 * std::abs(slope());
  double low = 0, high = 1, taken = 0, norm = 0;
  for (int trial = 0; trial < kMostSteps; ++trial) {
    const double length = trial == 0 ? 1 : (low + high) / 2;
    for (size_t j = 0; j < rivals_; ++j) shortfalls[j] += (length - taken) * direction_[j];
    taken = length;
    norm = gradient(shortfalls, row.cap, pulls);
    write_residual(row, shortfalls, pulls);
    const double now = slope();
    if (!(now > slight) && (trial == 0 || !(now < -slight))) break;
    (now > 0 ? high : low) = length;
  }
  return norm;
}

}  // namespace gensvm_pcp::gensvm
