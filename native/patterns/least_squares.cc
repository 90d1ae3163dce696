#include "patterns/least_squares.h"

#include <cmath>
#include <numeric>

namespace gensvm_pcp::patterns {
namespace {

// A pivot under this share of its diagonal entry is rounding error.
constexpr double kLeastPivot = 1e-14;

}  // namespace

LeastSquares::LeastSquares(size_t unknowns, bool non_negative)
    : size_(unknowns),
      non_negative_(non_negative),
      gram_(unknowns, unknowns),
      factor_(unknowns, unknowns),
      moments_(unknowns),
      solution_(unknowns),
      scratch_(unknowns),
      free_(unknowns) {}

void LeastSquares::clear() {
  gram_.fill(0);
  std::fill(moments_.begin(), moments_.end(), 0);
}

void LeastSquares::add(const double* terms, double target, double weight) {
  for (size_t k = 0; k < size_; ++k) {
    const double weighted = weight * terms[k];
    moments_[k] += weighted * target;
    double* row = gram_.row(k);
    for (size_t l = 0; l <= k; ++l) row[l] += weighted * terms[l];
  }
}

void LeastSquares::add_prior(size_t unknown, double target, double weight) {
  gram_(unknown, unknown) += weight;
  moments_[unknown] += weight * target;
}

void LeastSquares::solve() {
  free_.resize(size_);
  std::iota(free_.begin(), free_.end(), size_t{0});
  solve_free();
  if (!non_negative_) return;
  // Exchanges of one unknown at a time can cycle in principle, so their number is bounded.
  for (size_t releases = 0;; ++releases) {
    while (hold_most_negative()) solve_free();
    if (releases == size_ || !release_steepest()) return;
    solve_free();
  }
}

void LeastSquares::solve_free() {
  const size_t count = free_.size();
  for (size_t a = 0; a < count; ++a) {
    for (size_t b = 0; b <= a; ++b) {
      const double entry = gram_(free_[a], free_[b]);
      double rest = entry;
      for (size_t c = 0; c < b; ++c) rest -= factor_(a, c) * factor_(b, c);
      // The diagonal holds reciprocals.
      factor_(a, b) =
          a == b ? 1 / std::sqrt(std::max(rest, kLeastPivot * entry)) : rest * factor_(b, b);
    }
  }
  forward_substitute(moments_.data());
  std::fill(solution_.begin(), solution_.end(), 0);
  for (size_t a = count; a-- > 0;) {
    double rest = scratch_[a];
    for (size_t b = a + 1; b < count; ++b) rest -= factor_(b, a) * solution_[free_[b]];
    solution_[free_[a]] = rest * factor_(a, a);
  }
}

void LeastSquares::forward_substitute(const double* right_side) {
  for (size_t a = 0; a < free_.size(); ++a) {
    double rest = right_side[free_[a]];
    for (size_t b = 0; b < a; ++b) rest -= factor_(a, b) * scratch_[b];
    scratch_[a] = rest * factor_(a, a);
  }
}

bool LeastSquares::hold_most_negative() {
  const auto depth = [&](size_t k) { return solution_[k] * std::abs(solution_[k]) * gram_(k, k); };
  const auto worst = std::min_element(free_.begin(), free_.end(),
                                      [&](size_t k, size_t l) { return depth(k) < depth(l); });
  if (worst == free_.end() || !(solution_[*worst] < 0)) return false;
  free_.erase(worst);
  return true;
}

bool LeastSquares::release_steepest() {
  size_t steepest = size_;
  double largest = 0;
  for (size_t k = 0; k < size_; ++k) {
    if (std::binary_search(free_.begin(), free_.end(), k)) continue;
    double slope = moments_[k];
    for (const size_t l : free_) slope -= gram_(std::max(k, l), std::min(k, l)) * solution_[l];
    slope /= std::sqrt(gram_(k, k));
    if (slope > largest) {
      largest = slope;
      steepest = k;
    }
  }
  if (steepest == size_) return false;
  free_.insert(std::lower_bound(free_.begin(), free_.end(), steepest), steepest);
  return true;
}

double LeastSquares::variance_of(const double* terms) {
  forward_substitute(terms);
  double squares = 0;
  for (size_t a = 0; a < free_.size(); ++a) squares += scratch_[a] * scratch_[a];
  return squares;
}

}  // namespace gensvm_pcp::patterns
