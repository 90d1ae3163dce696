#include "gensvm/features/linear_features.h"

#include "gensvm/rows/dense_rows.h"
#include "gensvm/rows/sparse_rows.h"
#include "linalg/blas.h"
#include "linalg/decompositions.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

using linalg::Transpose;

// With more unknowns than this, the Hessian is factored on the leading features only.
constexpr size_t kFewUnknowns = 400;
// A larger decomposition costs too much, and cannot be stopped.
constexpr size_t kLargestRotation = 1024;
// A rotation would drown the smaller of two features that differ in size by more.
constexpr double kWidestSpread = 1e5;

// The features of non-zero size, largest first: the preconditioner treats the first ones best.
std::vector<int32_t> by_falling_size(const Vector& sizes) {
  std::vector<int32_t> features;
  for (size_t f = 0; f < sizes.size(); ++f) {
    if (sizes[f] != 0) features.push_back(static_cast<int32_t>(f));
  }
  std::stable_sort(features.begin(), features.end(),
                   [&](int32_t a, int32_t b) { return sizes[a] > sizes[b]; });
  return features;
}

// Rows that span the features, by falling variance.
Matrix principal_axes(ConstMatrixView centred, Context& context) {
  if (centred.columns > centred.rows) {
    linalg::ThinSvd svd;
    svd.compute(centred);
    return std::move(svd.right());
  }
  Matrix covariance(centred.columns, centred.columns);
  for (size_t begin = 0; begin < centred.rows; begin += 2048) {
    context.check_stop();
    const ConstMatrixView some = centred.row_range(begin, std::min(begin + 2048, centred.rows));
    linalg::multiply_by_own_transpose(some, Transpose::yes, covariance, 1, 1);
  }
  linalg::SymmetricEigen eigen;
  eigen.compute(covariance);
  return std::move(eigen.vectors());
}

// Columns beyond the rotation's rows become zero.
void rotate(MatrixView features, const Matrix& rotation, Context& context) {
  const Blocks blocks(features.rows, static_cast<double>(rotation.size()) / 16, 4096);
  context.parallel_for(blocks.count(), [&](size_t block) {
    const MatrixView some = features.row_range(blocks.begin(block), blocks.end(block));
    Matrix rotated(some.rows, some.columns);
    linalg::multiply(some, Transpose::no, rotation, Transpose::yes,
                     rotated.view().column_range(0, rotation.rows()));
    copy(rotated, some);
  });
}

}  // namespace

LinearFeatures::LinearFeatures(const Dataset& data, RowList rows, size_t classes,
                               const ColumnSummary& columns, const Scaling& scaling,
                               Context& context)
    : origin_(data.x->columns()) {
  const Rows& x = *data.x;
  order_ = first_rows(rows.count);
  Vector sizes(x.columns());
  for (size_t f = 0; f < x.columns(); ++f) {
    // Centring would fill a sparse matrix. The translation makes up for leaving it out.
    origin_[f] = ((x.is_sparse() ? 0 : columns.means[f]) - scaling.offsets[f]) * scaling.factors[f];
    sizes[f] = columns.deviations[f] * scaling.factors[f];
  }
  kept_ = by_falling_size(sizes);
  if (x.is_sparse()) {
    build_sparse(x, rows, scaling);
  } else {
    build_dense(data, rows, classes, columns, scaling, context);
  }
}

void LinearFeatures::build_sparse(const Rows& x, RowList rows, const Scaling& scaling) {
  std::vector<int32_t> design_column(x.columns());
  for (size_t j = 0; j < kept_.size(); ++j) design_column[kept_[j]] = static_cast<int32_t>(j + 1);
  SparseBuilder builder(rows.count, rows.count + count_entries(x, rows));
  for (size_t position = 0; position < rows.count; ++position) {
    const Entries row = x.entries(rows[position]);
    builder.add(0, 1);
    for (size_t e = 0; e < row.count; ++e) {
      const size_t f = row.column(e);
      if (design_column[f] != 0) builder.add(design_column[f], row.values[e] * scaling.factors[f]);
    }
    builder.end_row();
  }
  design_ = std::make_unique<SparseRows>(builder.finish(1 + kept_.size()));
}

void LinearFeatures::build_dense(const Dataset& data, RowList rows, size_t classes,
                                 const ColumnSummary& columns, const Scaling& scaling,
                                 Context& context) {
  const size_t width = kept_.size();
  DenseRows& x = static_cast<DenseRows&>(*data.x);
  const ConstMatrixView given = x.view();
  Matrix design =
      data.is_expendable ? x.take_storage() : DenseRows::make_storage(rows.count, 1 + width);
  const Blocks blocks(rows.count, 32.0 * static_cast<double>(width), 1024);
  context.parallel_for(blocks.count(), [&](size_t block) {
    Vector centred(given.columns);
    for (size_t i = blocks.begin(block); i < blocks.end(block); ++i) {
      const double* from = given.row(rows[i]);
      for (size_t f = 0; f < given.columns; ++f) {
        centred[f] = (from[f] - columns.means[f]) * scaling.factors[f];
      }
      double* to = design.row(i);
      to[0] = 1;
      for (size_t j = 0; j < width; ++j) to[1 + j] = centred[kept_[j]];
      std::fill(to + 1 + width, to + design.columns(), 0.0);
    }
  });

  const auto size_of = [&](int32_t f) { return columns.deviations[f] * scaling.factors[f]; };
  const bool has_many_unknowns = width * (classes - 1) > kFewUnknowns || width > 2 * rows.count;
  if (has_many_unknowns && width > 2 * kPadding &&
      std::min(width, rows.count) <= kLargestRotation &&
      size_of(kept_.front()) < kWidestSpread * size_of(kept_.back())) {
    const MatrixView features = design.view().row_range(0, rows.count).column_range(1, 1 + width);
    rotation_ = principal_axes(features, context);
    rotate(features, rotation_, context);
  }
  const size_t features = rotation_.rows() > 0 ? rotation_.rows() : width;
  auto dense = std::make_unique<DenseRows>(std::move(design), rows.count, 1 + features);
  dense->prepare_for_reuse();
  design_ = std::move(dense);
}

Matrix LinearFeatures::to_predictor(const Matrix& coefficients) const {
  Matrix predictor = Matrix::with_padding(coefficients.rows(), 1 + origin_.size());
  ConstMatrixView weights = coefficients.view().column_range(1, coefficients.columns());
  Matrix unrotated(coefficients.rows(), rotation_.columns());
  if (rotation_.rows() > 0) {
    linalg::multiply(weights, Transpose::no, rotation_, Transpose::no, unrotated);
    weights = unrotated;
  }
  for (size_t k = 0; k < predictor.rows(); ++k) {
    double* to = predictor.row(k) + 1;
    for (size_t j = 0; j < kept_.size(); ++j) to[kept_[j]] = weights(k, j);
    predictor(k, 0) = coefficients(k, 0) - linalg::dot(to, origin_.data(), origin_.size());
  }
  return predictor;
}

Matrix LinearFeatures::from_predictor(const Matrix& predictor) const {
  Matrix coefficients = Matrix::with_padding(predictor.rows(), design_->columns());
  Matrix weights(predictor.rows(), kept_.size());
  for (size_t k = 0; k < predictor.rows(); ++k) {
    const double* from = predictor.row(k) + 1;
    for (size_t j = 0; j < kept_.size(); ++j) weights(k, j) = from[kept_[j]];
    coefficients(k, 0) = predictor(k, 0) + linalg::dot(from, origin_.data(), origin_.size());
  }
  const MatrixView to = coefficients.view().column_range(1, coefficients.columns());
  if (rotation_.rows() > 0) {
    linalg::multiply(weights, Transpose::no, rotation_, Transpose::yes, to);
  } else {
    copy(weights, to);
  }
  return coefficients;
}

}  // namespace gensvm_pcp::gensvm
