#include "gensvm/predict.h"

#include <cmath>

#include "gensvm/features/relevance.h"
#include "gensvm/simplex.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

constexpr size_t kChunkRows = 128;

}  // namespace

Queries::Queries(const Rows& x, RowList rows, const Scaling& scaling, const KernelBasis* basis,
                 Context& context)
    : x_(x), rows_(rows), scaling_(scaling), context_(context) {
  if (basis != nullptr) kernel_values_.emplace(basis->values(x, rows, context));
}

Matrix Queries::evaluate(const Matrix& predictor) {
  const size_t outputs = predictor.rows();
  Matrix values = Matrix::with_padding(outputs, rows_.count);
  const ConstMatrixView weights = predictor.view().column_range(1, predictor.columns());
  Vector translation(outputs);
  for (size_t k = 0; k < outputs; ++k) translation[k] = predictor(k, 0);

  if (kernel_values_) {
    kernel_values_->add_transposed(first_rows(weights.columns), weights, values);
  } else {
    // Scaling the weights instead of the rows keeps sparse rows sparse.
    Matrix raw_weights = Matrix::with_padding(outputs, weights.columns);
    for (size_t k = 0; k < outputs; ++k) {
      for (size_t f = 0; f < weights.columns; ++f) {
        raw_weights(k, f) = weights(k, f) * scaling_.factors[f];
      }
      translation[k] -= linalg::dot(raw_weights.row(k), scaling_.offsets.data(), weights.columns);
    }
    if (by_row_.rows() != outputs) by_row_ = Matrix::with_padding(outputs, x_.rows());
    for (size_t begin = 0; begin < rows_.count; begin += kChunkRows) {
      context_.check_stop();
      x_.multiply(rows_.slice(begin, std::min(begin + kChunkRows, rows_.count)), raw_weights,
                  by_row_);
    }
    for (size_t k = 0; k < outputs; ++k) {
      for (size_t q = 0; q < rows_.count; ++q) values(k, q) = by_row_(k, rows_[q]);
    }
  }
  for (size_t k = 0; k < outputs; ++k) {
    for (size_t q = 0; q < rows_.count; ++q) values(k, q) += translation[k];
    if (!std::isfinite(linalg::sum_of_sizes(values.row(k), rows_.count))) {
      throw NumericError("a prediction overflowed; rescale the features");
    }
  }
  return values;
}

Matrix project(const Model& model, const Rows& given, Context& context) {
  const auto logarithms =
      model.knees.empty() ? nullptr : take_logarithms(given, model.knees, context);
  const Rows& x = logarithms ? *logarithms : given;
  const std::vector<int32_t> rows = first_rows(x.rows());
  const KernelBasis* basis = model.basis ? &*model.basis : nullptr;
  // A kernel model takes a few rows at a time, to keep their kernel values small.
  const size_t batch = basis != nullptr ? kChunkRows : std::max<size_t>(1, rows.size());
  Matrix projected(rows.size(), model.predictor.rows());
  context.parallel_for((rows.size() + batch - 1) / batch, [&](size_t block) {
    const size_t begin = block * batch, end = std::min(begin + batch, rows.size());
    Context serial;
    Queries queries(x, RowList(rows).slice(begin, end), model.scaling, basis,
                    basis != nullptr ? serial : context);
    const Matrix values = queries.evaluate(model.predictor);
    for (size_t i = begin; i < end; ++i) {
      for (size_t k = 0; k < values.rows(); ++k) projected(i, k) = values(k, i - begin);
    }
  });
  return projected;
}

Matrix decision_values(const Matrix& projected) {
  const size_t axes = projected.columns();
  const Matrix vertices = simplex_vertices(axes + 1);
  Matrix values(projected.rows(), axes + 1);
  for (size_t i = 0; i < values.rows(); ++i) {
    for (size_t label = 0; label <= axes; ++label) {
      values(i, label) = linalg::dot(projected.row(i), vertices.row(label), axes);
    }
  }
  return values;
}

}  // namespace gensvm_pcp::gensvm
