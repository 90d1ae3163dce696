#include "gensvm/kernel/expansion.h"

#include <cmath>

#include "gensvm/kernel/combine.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

bool has_entry(ConstMatrixView matrix, size_t column) {
  for (size_t k = 0; k < matrix.rows; ++k) {
    if (matrix(k, column) != 0) return true;
  }
  return false;
}

}  // namespace

bool Expansion::uses(size_t row) const { return has_entry(weights, row); }

void Expansion::write_shortfalls(size_t row, size_t own, double* shortfalls) const {
  const double own_score = sums(own, row) + translation[own];
  for (size_t j = 0; j + 1 < classes(); ++j) {
    const size_t k = rival_class(j, own, classes());
    shortfalls[j] = 1 - (own_score - (sums(k, row) + translation[k]));
  }
}

Matrix Expansion::predictor() const {
  const size_t last = classes() - 1;
  Matrix contrasts = Matrix::with_padding(last, 1 + rows());
  for (size_t k = 0; k < last; ++k) {
    contrasts(k, 0) = translation[k] - translation[last];
    for (size_t i = 0; i < rows(); ++i) contrasts(k, 1 + i) = weights(k, i) - weights(last, i);
  }
  return contrasts;
}

Matrix Expansion::scores() const {
  const size_t last = classes() - 1;
  Matrix contrasts = Matrix::with_padding(last, rows());
  for (size_t k = 0; k < last; ++k) {
    const double shift = translation[k] - translation[last];
    for (size_t i = 0; i < rows(); ++i) contrasts(k, i) = sums(k, i) - sums(last, i) + shift;
  }
  return contrasts;
}

void Expansion::set_predictor(const Matrix& contrasts) {
  for_each_class_score(contrasts, 0, [&](size_t k, double score) { translation[k] = score; });
  for (size_t i = 0; i < rows(); ++i) {
    for_each_class_score(contrasts, 1 + i, [&](size_t k, double score) { weights(k, i) = score; });
  }
}

UsedRows::UsedRows(ConstMatrixView all) {
  for (size_t i = 0; i < all.columns; ++i) {
    if (has_entry(all, i)) positions.push_back(static_cast<int32_t>(i));
  }
  weights = Matrix(positions.size(), all.rows);
  for (size_t k = 0; k < all.rows; ++k) {
    for (size_t j = 0; j < positions.size(); ++j) weights(j, k) = all(k, positions[j]);
  }
}

std::vector<int32_t> rows_at(const TrainingSet& set, RowList positions) {
  std::vector<int32_t> rows(positions.count);
  for (size_t j = 0; j < rows.size(); ++j) rows[j] = set.rows[positions[j]];
  return rows;
}

void add_kernel_sums(const TrainingSet& set, ConstMatrixView weights, RowList queries,
                     MatrixView sums, Context& context) {
  const UsedRows used(weights);
  if (used.positions.empty()) return;
  const Rows& x = *set.data.x;
  const KernelBasis basis(x, rows_at(set, used.positions), set.scaling, set.kernel);
  basis.for_each_tile(x, queries, KernelBasis::Part::whole, context, [&](const auto& tile) {
    add_combination(used.weights.view().row_range(tile.top, tile.top + tile.values.rows),
                    tile.values, nullptr, sums.column_range(tile.left, sums.columns));
  });
}

Matrix evaluate_expansion(const TrainingSet& set, const Matrix& predictor, RowList queries,
                          Context& context) {
  Matrix scores = Matrix::with_padding(predictor.rows(), queries.count);
  add_kernel_sums(set, predictor.view().column_range(1, predictor.columns()), queries, scores,
                  context);
  for (size_t k = 0; k < scores.rows(); ++k) {
    for (size_t q = 0; q < queries.count; ++q) scores(k, q) += predictor(k, 0);
    if (!std::isfinite(linalg::sum_of_sizes(scores.row(k), queries.count))) {
      throw NumericError("a prediction overflowed; rescale the features");
    }
  }
  return scores;
}

}  // namespace gensvm_pcp::gensvm
