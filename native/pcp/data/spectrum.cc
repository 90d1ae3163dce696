#include "pcp/data/spectrum.h"

#include <cmath>

#include "linalg/spectral/panel_products.h"

namespace gensvm_pcp::pcp {
namespace {

// Squaring leaves a singular value at this share of the largest with about seven digits.
constexpr double kGramReach = 3e-5;

Blocks choose_groups(const Layout& layout) {
  const size_t side = layout.short_side();
  // Every group has a Gram matrix of its own, so together they stay well under the data's size.
  const size_t most = std::clamp<size_t>(layout.long_side() / (8 * side), 1, Layout::kMostChunks);
  return Blocks(layout.panels(), static_cast<double>(layout.panel_size() * side) / 2, most, 1);
}

Blocks choose_bands(const Layout& layout, size_t groups) {
  return Blocks(layout.short_side(), static_cast<double>(layout.size() / groups) / 2,
                std::max<size_t>(1, std::max<size_t>(8, layout.short_side() / 64) / groups),
                linalg::kGramRowGroup);
}

}  // namespace

Spectrum::Spectrum(const Layout& layout, Context& context)
    : layout_(layout),
      context_(context),
      groups_(choose_groups(layout)),
      bands_(choose_bands(layout, groups_.count())),
      grams_(groups_.count(), linalg::gram_storage(layout.short_side())),
      eigen_(layout.short_side()),
      values_(layout.short_side() + 1),
      scratch_(2 * layout.chunks().count() * layout.panel_size()) {
  weights_.reserve(layout.short_side() * layout.short_side());
}

void Spectrum::shrink(const double* matrix, double threshold) {
  form_gram(matrix);
  if (eigen_.count_above(std::pow(threshold / kGramReach, 2)) == 0) {
    const size_t rank = eigen_.count_above(threshold * threshold);
    take_gram_values(rank);
    return keep(eigen_.find_vectors(rank, context_), threshold);
  }
  decompose_exactly(matrix);
  size_t rank = 0;
  while (values_[rank] > threshold) ++rank;
  keep(exact_.vectors().row_range(0, rank), threshold);
}

void Spectrum::truncate(const double* matrix, size_t rank) {
  require(rank >= 1 && rank <= layout_.short_side(), "r must be from 1 to the shorter side");
  form_gram(matrix);
  take_gram_values(std::min(rank + 1, layout_.short_side()));
  if (values_[rank - 1] >= kGramReach * values_[0]) {
    return keep(eigen_.find_vectors(rank, context_), 0);
  }
  truncate_exactly(matrix, rank);
}

void Spectrum::truncate_exactly(const double* matrix, size_t rank) {
  require(rank <= layout_.short_side(), "the rank must be at most the shorter side");
  decompose_exactly(matrix);
  keep(exact_.vectors().row_range(0, rank), 0);
}

void Spectrum::keep_significant(const double* matrix, double share) {
  // So that rounding does not exclude a value that lies on the threshold.
  share *= 1 - 1e-12;
  form_gram(matrix);
  take_gram_values(1);
  if (values_[0] == 0) return keep_nothing();
  if (share >= kGramReach) {
    const size_t rank = eigen_.count_above(std::pow(share * values_[0], 2));
    take_gram_values(rank);
    return keep(eigen_.find_vectors(rank, context_), 0);
  }
  decompose_exactly(matrix);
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

void Spectrum::form_gram(const double* matrix) {
  const size_t side = layout_.short_side();
  context_.parallel_for(groups_.count() * bands_.count(), [&](size_t task) {
    // The last bands are the longest, so they go first.
    const size_t group = task % groups_.count(), band = bands_.count() - 1 - task / groups_.count();
    const size_t top = bands_.begin(band), bottom = bands_.end(band);
    Matrix& gram = grams_[group];
    std::fill(gram.row(top), gram.row(bottom == side ? gram.rows() : bottom), 0.0);
    for (size_t i = groups_.begin(group); i < groups_.end(group); ++i) {
      context_.check_stop();
      linalg::add_row_products(layout_.panel(matrix, i), top, bottom, gram);
    }
  });
  double* total = grams_[0].data();
  for (size_t group = 1; group < grams_.size(); ++group) {
    const double* part = grams_[group].data();
    for (size_t i = 0; i < grams_[group].size(); ++i) total[i] += part[i];
  }
  eigen_.prepare(grams_[0].view().row_range(0, side).column_range(0, side), context_);
}

void Spectrum::take_gram_values(size_t count) {
  const double* squares = eigen_.find_values(count);
  for (size_t i = 0; i < count; ++i) values_[i] = std::sqrt(std::max(squares[i], 0.0));
}

void Spectrum::decompose_exactly(const double* matrix) {
  exact_.start(layout_.short_side());
  for (size_t i = 0; i < layout_.panels(); ++i) {
    context_.check_stop();
    exact_.add_columns(layout_.panel(matrix, i));
  }
  exact_.finish();
  std::copy_n(exact_.values().begin(), layout_.short_side(), values_.begin());
}

void Spectrum::keep(ConstMatrixView vectors, double lowered_by) {
  vectors_ = vectors;
  lowered_by_ = lowered_by;
  weights_.resize(layout_.short_side() * rank());
  for (size_t k = 0; k < rank(); ++k) {
    const double share = lowered_by == 0 ? 1 : std::max(0.0, 1 - lowered_by / values_[k]);
    for (size_t i = 0; i < vectors.columns; ++i) weights_[i * rank() + k] = share * vectors(k, i);
  }
}

const double* Spectrum::rebuild_panel(const double* matrix, size_t panel, size_t chunk) {
  const MatrixView kept = layout_.panel(scratch_.data(), 2 * chunk);
  const MatrixView coordinates = layout_.panel(scratch_.data(), 2 * chunk + 1).row_range(0, rank());
  linalg::combine_rows(vectors_, layout_.panel(matrix, panel), coordinates);
  linalg::combine_rows({weights_.data(), layout_.short_side(), rank(), rank()}, coordinates, kept);
  return kept.data;
}

}  // namespace gensvm_pcp::pcp
