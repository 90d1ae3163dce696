#include "gensvm/landmarks/streamed_rows.h"

#include "linalg/blas.h"
#include "simd/target.h"

namespace gensvm_pcp::gensvm {
namespace {

#define GENSVM_PCP_KERNELS "gensvm/landmarks/streamed_kernels.h"
#include "simd/for_each_target.h"

using linalg::Transpose;

constexpr size_t kRowsAtOnce = 256;

}  // namespace

Matrix to_landmark_weights(const Matrix& coefficients, const Matrix& whitening) {
  Matrix weights = Matrix::with_padding(coefficients.rows(), whitening.columns());
  linalg::multiply(coefficients, Transpose::no, whitening, Transpose::no, weights);
  return weights;
}

void write_kernel_scores(const KernelBasis& basis, const Rows& x, RowList queries,
                         ConstMatrixView predictor, MatrixView scores, Context& context) {
  for (size_t k = 0; k < predictor.rows; ++k)
    std::fill_n(scores.row(k), queries.count, predictor(k, 0));
  basis.for_each_tile(x, queries, KernelBasis::Part::whole, context, [&](const auto& tile) {
    GENSVM_PCP_DISPATCH(add_scores)
    (tile.values, predictor.column_range(1 + tile.top, predictor.columns),
     scores.column_range(tile.left, scores.columns));
  });
  for (size_t k = 0; k < predictor.rows; ++k)
    std::fill(scores.row(k) + queries.count, scores.row(k) + padded(queries.count), 0.0);
}

std::vector<int32_t> StreamedRows::in_data_set(RowList positions) const {
  std::vector<int32_t> rows(positions.count);
  for (size_t i = 0; i < rows.size(); ++i) rows[i] = rows_.index[positions[i]];
  return rows;
}

Matrix StreamedRows::features(RowList positions, Context& context) const {
  const std::vector<int32_t> rows = in_data_set(positions);
  Matrix features = Matrix::with_padding(rows.size(), columns());
  context.parallel_for((rows.size() + kRowsAtOnce - 1) / kRowsAtOnce, [&](size_t block) {
    const size_t begin = block * kRowsAtOnce, end = std::min(begin + kRowsAtOnce, rows.size());
    Context serial;
    const Matrix values = basis_.values(x_, RowList(rows).slice(begin, end), serial);
    linalg::multiply(values, Transpose::yes,
                     whitening_.view().column_range(1, whitening_.columns()), Transpose::yes,
                     features.view().row_range(begin, end));
    for (size_t i = begin; i < end; ++i) features(i, 0) = 1;
  });
  return features;
}

Matrix StreamedRows::to_operand(const Matrix& coefficients) const {
  return to_landmark_weights(coefficients, whitening_);
}

Matrix StreamedRows::from_operand(const Matrix& sums) const {
  Matrix own = Matrix::with_padding(sums.rows(), columns());
  linalg::multiply(sums, Transpose::no, whitening_, Transpose::yes, own);
  return own;
}

void StreamedRows::multiply(RowList rows, ConstMatrixView coefficients, MatrixView values) const {
  Context serial;
  Matrix scores = Matrix::with_padding(coefficients.rows, rows.count);
  write_kernel_scores(basis_, x_, in_data_set(rows), coefficients, scores, serial);
  for (size_t k = 0; k < scores.rows(); ++k) {
    for (size_t i = 0; i < rows.count; ++i) values(k, rows.column(i)) = scores(k, i);
  }
}

void StreamedRows::add_transposed(RowList rows, ConstMatrixView values, MatrixView sums,
                                  Power power) const {
  require(power == Power::first, "streamed rows have no squares");
  Context serial;
  Matrix listed = Matrix::with_padding(sums.rows, rows.count);
  for (size_t k = 0; k < sums.rows; ++k) {
    for (size_t i = 0; i < rows.count; ++i) sums(k, 0) += listed(k, i) = values(k, rows.column(i));
  }
  basis_.for_each_tile(x_, in_data_set(rows), KernelBasis::Part::whole, serial,
                       [&](const auto& tile) {
                         GENSVM_PCP_DISPATCH(add_sums)
                         (tile.values, listed.view().column_range(tile.left, rows.count),
                          sums.column_range(1 + tile.top, sums.columns));
                       });
}

}  // namespace gensvm_pcp::gensvm
