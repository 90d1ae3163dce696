#include "gensvm/kernel/kernel_matrix.h"

#include <cmath>

#include "gensvm/features/cholesky_features.h"
#include "gensvm/kernel/combine.h"
#include "gensvm/kernel/shuffler.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

// Of the cache. lib/gensvm/memory.ts counts on this.
constexpr double kWholeShare = 0.2;
// Rows to a call of add_combination, between two looks at the stop flag.
constexpr size_t kRowsAtOnce = 256;

constexpr size_t kSampledRows = 256, kLowRank = 200;

bool sample_has_low_rank(const TrainingSet& set, Context& context) {
  if (set.rows.size() < 2 * kSampledRows) return false;
  std::vector<int32_t> rows = set.rows;
  Shuffler().shuffle(rows.data(), rows.size());
  rows.resize(kSampledRows);
  const KernelBasis basis(*set.data.x, rows, set.scaling, set.kernel);
  const Vector diagonal = basis.diagonal(*set.data.x, rows);
  if (linalg::sum_of_sizes(diagonal.data(), kSampledRows) == 0) return true;
  return CholeskyFeatures(basis, *set.data.x, rows, context).rank() <= kLowRank;
}

// Fills a symmetric matrix from the tiles of its upper part.
template <typename T, typename Convert>
void write_mirrored(const KernelBasis::Tile& tile, View<T> matrix, const Convert& convert) {
  const size_t rows = tile.values.rows, columns = tile.values.columns;
  for (size_t i = 0; i < rows; ++i) {
    T* to = matrix.row(tile.top + i) + tile.left;
    for (size_t q = 0; q < columns; ++q)
      to[q] = convert(tile.top + i, tile.left + q, tile.values(i, q));
  }
  const size_t above_diagonal = std::min(rows, tile.left - std::min(tile.left, tile.top));
  for (size_t q = 0; q < columns; ++q) {
    T* to = matrix.row(tile.left + q) + tile.top;
    for (size_t i = 0; i < above_diagonal; ++i) {
      to[i] = convert(tile.top + i, tile.left + q, tile.values(i, q));
    }
  }
}

}  // namespace

KernelMatrix::KernelMatrix(const TrainingSet& set, Context& context)
    : set_(set), context_(context), has_low_rank_(sample_has_low_rank(set, context)) {
  const double rows = static_cast<double>(size());
  if (has_low_rank_ || sizeof(double) * rows * rows > kWholeShare * set.data.kernel_cache_bytes)
    return;
  whole_ = Matrix::with_padding(size(), size());
  set.basis->for_each_tile(
      *set.data.x, set.rows, KernelBasis::Part::upper, context, [&](const auto& tile) {
        write_mirrored(tile, whole_.view(), [](size_t, size_t, double value) { return value; });
      });
}

double KernelMatrix::largest_row_sum() const {
  Vector sums(size());
  if (is_held()) {
    for (size_t i = 0; i < size(); ++i) sums[i] = linalg::sum_of_sizes(whole_.row(i), size());
  } else {
    set_.basis->for_each_tile(*set_.data.x, set_.rows, KernelBasis::Part::whole, context_,
                              [&](const auto& tile) {
                                for (size_t i = 0; i < tile.values.rows; ++i) {
                                  for (size_t q = 0; q < tile.values.columns; ++q)
                                    sums[tile.left + q] += std::abs(tile.values(i, q));
                                }
                              });
  }
  return *std::max_element(sums.begin(), sums.end());
}

double KernelMatrix::spare_bytes() const {
  return set_.data.kernel_cache_bytes - static_cast<double>(sizeof(double) * whole_.size());
}

void KernelMatrix::add_product(ConstMatrixView weights, MatrixView sums) const {
  const size_t last = weights.rows - 1;
  if (!is_held()) {
    add_kernel_sums(set_, weights.row_range(0, last), set_.rows, sums, context_);
  } else {
    const UsedRows used(weights.row_range(0, last));
    const size_t count = used.positions.size();
    const Blocks blocks(size(), 8 * static_cast<double>(count), 4);
    context_.parallel_for(blocks.count(), [&](size_t block) {
      const size_t begin = blocks.begin(block), end = blocks.end(block);
      for (size_t first = 0; first < count; first += kRowsAtOnce) {
        context_.check_stop();
        add_combination(used.weights.view().row_range(first, std::min(first + kRowsAtOnce, count)),
                        whole_.view().column_range(begin, end), used.positions.data() + first,
                        sums.column_range(begin, end));
      }
    });
  }
  std::fill_n(sums.row(last), size(), 0.0);
  for (size_t k = 0; k < last; ++k) linalg::add_scaled(-1, sums.row(k), sums.row(last), size());
}

Vector KernelMatrix::means(RowList positions, RowList sample) const {
  const double share = 1 / static_cast<double>(sample.count);
  Vector means(padded(positions.count));
  if (is_held()) {
    for (size_t s = 0; s < sample.count; ++s) {
      for (size_t i = 0; i < positions.count; ++i)
        means[i] += share * whole_(sample[s], positions[i]);
    }
    return means;
  }
  Matrix weights(1, size());
  for (size_t s = 0; s < sample.count; ++s) weights(0, sample[s]) = share;
  add_kernel_sums(set_, weights, rows_at(set_, positions),
                  {means.data(), 1, positions.count, means.size()}, context_);
  return means;
}

void KernelMatrix::write_block(RowList positions, const Vector& shifts, double factor,
                               View<float> block) const {
  const auto convert = [factor, shift = shifts.data()](size_t i, size_t j, double value) {
    return static_cast<float>((value - (shift[i] + shift[j])) * factor);
  };
  if (!is_held()) {
    const std::vector<int32_t> rows = rows_at(set_, positions);
    const KernelBasis basis(*set_.data.x, rows, set_.scaling, set_.kernel);
    basis.for_each_tile(*set_.data.x, rows, KernelBasis::Part::upper, context_,
                        [&](const auto& tile) { write_mirrored(tile, block, convert); });
    return;
  }
  const Blocks blocks(positions.count, 16 * static_cast<double>(positions.count));
  context_.parallel_for(blocks.count(), [&](size_t part) {
    for (size_t i = blocks.begin(part); i < blocks.end(part); ++i) {
      const double* from = whole_.row(positions[i]);
      float* to = block.row(i);
      for (size_t j = 0; j < positions.count; ++j) to[j] = convert(i, j, from[positions.index[j]]);
    }
  });
}

}  // namespace gensvm_pcp::gensvm
