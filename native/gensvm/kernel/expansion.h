#pragma once

#include "gensvm/training_set.h"

namespace gensvm_pcp::gensvm {

// A kernel model as a sum over its training rows: class k scores x as
// translation[k] + Σ_i weights(k, i) · kernel(x_i, x). The classes' scores sum to zero, which makes
// the penalty 2λ Σ_k weights_kᵀ K weights_k.
struct Expansion {
  Expansion(size_t classes, size_t rows)
      : weights(Matrix::with_padding(classes, rows)), sums(weights), translation(classes) {}

  size_t classes() const { return weights.rows(); }
  size_t rows() const { return weights.columns(); }
  bool uses(size_t row) const;
  // 1 − margin against each rival of the row's own class.
  void write_shortfalls(size_t row, size_t own, double* shortfalls) const;

  // As contrasts (see simplex.h): the translation and the weights; the training rows' scores.
  Matrix predictor() const;
  Matrix scores() const;
  // Leaves `sums` out of date.
  void set_predictor(const Matrix& contrasts);

  Matrix weights;
  // weights · K
  Matrix sums;
  Vector translation;
};

// A row's rivals are numbered by their classes, with the last class in the place of its own.
inline size_t rival_class(size_t rival, size_t own, size_t classes) {
  return rival == own ? classes - 1 : rival;
}

// Calls take(class, score) with the scores, summing to zero, that one column of contrasts stands
// for.
template <typename Take>
void for_each_class_score(ConstMatrixView contrasts, size_t column, const Take& take) {
  double last = 0;
  for (size_t k = 0; k < contrasts.rows; ++k) last -= contrasts(k, column);
  last /= static_cast<double>(contrasts.rows + 1);
  for (size_t k = 0; k < contrasts.rows; ++k) take(k, last + contrasts(k, column));
  take(contrasts.rows, last);
}

// The training rows that have a weight, and those weights, transposed.
struct UsedRows {
  explicit UsedRows(ConstMatrixView all);

  std::vector<int32_t> positions;
  Matrix weights;
};

// The data set's rows at these positions among the training rows.
std::vector<int32_t> rows_at(const TrainingSet& set, RowList positions);

// sums += weights · K(training rows, queries), for queries that are rows of the data set. Works out
// only the kernel values that have a weight, and holds none.
void add_kernel_sums(const TrainingSet& set, ConstMatrixView weights, RowList queries,
                     MatrixView sums, Context& context);

// The scores that a predictor with a weight per training row gives to rows of the data set.
Matrix evaluate_expansion(const TrainingSet& set, const Matrix& predictor, RowList queries,
                          Context& context);

}  // namespace gensvm_pcp::gensvm
