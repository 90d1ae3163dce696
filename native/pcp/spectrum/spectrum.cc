#include "pcp/spectrum/spectrum.h"

#include <cmath>
#include <utility>

namespace gensvm_pcp::pcp {
namespace {

// Squaring leaves a singular value at this share of the largest with about seven digits.
constexpr double kGramReach = 3e-5;
// With fewer of its values below the threshold, a subspace has probably missed some above it.
constexpr size_t kFewestBelow = 6;

}  // namespace

Spectrum::Spectrum(const Layout& layout, Context& context)
    : layout_(layout),
      context_(context),
      gram_(layout, context),
      eigen_(layout.short_side()),
      subspace_(layout, context),
      values_(layout.short_side() + 1),
      projector_(layout) {}

void Spectrum::read(const double* matrix) {
  read(matrix, [](size_t, size_t) { return NoSums{}; });
}

void Spectrum::begin_with(const double* matrix) {
  matrix_ = matrix;
  can_follow_ = is_rough_ = false;
  was_decomposed_ = std::exchange(is_decomposed_, false);
  eigen_.prepare(gram_.lower_triangle(), context_);
}

void Spectrum::shrink(double threshold) {
  if (is_rough_ && shrink_roughly(threshold)) return;
  if (is_rough_) read(matrix_);
  if (eigen_.count_above(std::pow(threshold / kGramReach, 2)) == 0) {
    const size_t rank = eigen_.count_above(threshold * threshold);
    size_t followed = Subspace::size_for(layout_, rank);
    take_gram_values(std::max(rank, followed));
    if (followed > 0 && !(values_[followed - 1] > kGramReach * values_[0])) followed = 0;
    const ConstMatrixView vectors = eigen_.find_vectors(std::max(rank, followed), context_);
    can_follow_ = followed > 0;
    exact_rank_ = rank;
    if (can_follow_) subspace_.start(vectors);
    return keep(vectors.row_range(0, rank), threshold);
  }
  decompose_exactly();
  size_t rank = 0;
  while (values_[rank] > threshold) ++rank;
  keep(exact_.vectors().row_range(0, rank), threshold);
}

bool Spectrum::shrink_roughly(double threshold) {
  if (!subspace_.follow(matrix_)) return false;
  const Vector& values = subspace_.values();
  const auto is_kept = [=](double value) { return value > threshold; };
  const auto rank = static_cast<size_t>(std::count_if(values.begin(), values.end(), is_kept));
  if (rank + kFewestBelow > values.size()) return false;
  std::copy(values.begin(), values.end(), values_.begin());
  keep(subspace_.vectors().row_range(0, rank), threshold);
  return true;
}

void Spectrum::truncate(size_t rank) {
  require(rank >= 1 && rank <= layout_.short_side(), "r must be from 1 to the shorter side");
  if (!is_decomposed_) {
    take_gram_values(std::min(rank + 1, layout_.short_side()));
    if (values_[rank - 1] >= kGramReach * values_[0]) {
      return keep(eigen_.find_vectors(rank, context_), 0);
    }
  }
  truncate_exactly(rank);
}

void Spectrum::truncate_and_follow(size_t rank) {
  if (is_rough_ && subspace_.follow(matrix_)) {
    std::copy(subspace_.values().begin(), subspace_.values().end(), values_.begin());
    return keep(subspace_.vectors().row_range(0, rank), 0);
  }
  if (is_rough_) read(matrix_);
  const size_t followed = Subspace::size_for(layout_, rank, 3);
  if (followed == 0 || is_decomposed_) return truncate(rank);
  take_gram_values(followed);
  if (!(values_[followed - 1] > kGramReach * values_[0])) return truncate(rank);
  const ConstMatrixView vectors = eigen_.find_vectors(followed, context_);
  subspace_.start(vectors);
  can_follow_ = true;
  keep(vectors.row_range(0, rank), 0);
}

void Spectrum::truncate_exactly(size_t rank) {
  require(rank <= layout_.short_side(), "the rank must be at most the shorter side");
  decompose_exactly();
  keep(exact_.vectors().row_range(0, rank), 0);
}

void Spectrum::keep_significant(double share) {
  // So that rounding does not exclude a value that lies on the threshold.
  share *= 1 - 1e-12;
  take_gram_values(1);
  if (values_[0] == 0) return keep_nothing();
  if (share >= kGramReach) {
    const size_t rank = eigen_.count_above(std::pow(share * values_[0], 2));
    take_gram_values(rank);
    return keep(eigen_.find_vectors(rank, context_), 0);
  }
  decompose_exactly();
  size_t rank = 0;
  while (values_[rank] > 0 && values_[rank] >= share * values_[0]) ++rank;
  keep(exact_.vectors().row_range(0, rank), 0);
}

double Spectrum::kept_norm() const {
  double squares = 0;
  for (size_t i = 0; i < rank(); ++i) squares += std::pow(values_[i] - lowered_by_, 2);
  return std::sqrt(squares);
}

double Spectrum::kept_sum() const {
  double sum = 0;
  for (size_t i = 0; i < rank(); ++i) sum += values_[i] - lowered_by_;
  return sum;
}

Components Spectrum::kept_components() const {
  Components kept{Vector(rank()), Matrix(rank(), layout_.short_side())};
  for (size_t i = 0; i < rank(); ++i) kept.values[i] = std::max(0.0, values_[i] - lowered_by_);
  copy(projector_.vectors(), kept.vectors);
  return kept;
}

void Spectrum::take_gram_values(size_t count) {
  const double* squares = eigen_.find_values(count);
  for (size_t i = 0; i < count; ++i) values_[i] = std::sqrt(std::max(squares[i], 0.0));
}

void Spectrum::decompose_exactly() {
  if (!is_decomposed_) {
    exact_.start(layout_.short_side());
    for (size_t i = 0; i < layout_.panels(); ++i) {
      context_.check_stop();
      exact_.add_columns(layout_.panel(matrix_, i));
    }
    exact_.finish();
    is_decomposed_ = true;
  }
  std::copy_n(exact_.values().begin(), layout_.short_side(), values_.begin());
}

void Spectrum::keep(ConstMatrixView vectors, double lowered_by) {
  lowered_by_ = lowered_by;
  projector_.aim(vectors, [&](size_t k) {
    return lowered_by == 0 ? 1 : std::max(0.0, 1 - lowered_by / values_[k]);
  });
}

}  // namespace gensvm_pcp::pcp
