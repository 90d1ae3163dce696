#include "gensvm/landmarks/features.h"

#include <cmath>

#include "gensvm/kernel/expansion.h"
#include "gensvm/landmarks/streamed_rows.h"
#include "gensvm/rows/dense_rows.h"
#include "linalg/decompositions.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

constexpr double kMostHeldEntries = 4e6;
// An eigenvalue this small, as a share of the largest, is rounding.
constexpr double kLeastEigenvalue = 1e-13;

Matrix whitening_of(const TrainingSet& set, Context& context) {
  Matrix kernel = set.basis->values(*set.data.x, rows_at(set, set.landmarks), context);
  linalg::SymmetricEigen eigen;
  eigen.compute(kernel);
  const Vector& values = eigen.values();
  const double least = std::max(std::max(set.data.eigen_cutoff, kLeastEigenvalue) * values.front(),
                                -kLeastEigenvalue * values.back());
  size_t rank = 0;
  while (rank < values.size() && values[rank] > std::max(least, 0.0)) ++rank;
  if (rank == 0)
    throw NumericError("the kernel matrix has no positive eigenvalue; change gamma or coef");
  Matrix whitening = Matrix::with_padding(1 + rank, 1 + values.size());
  whitening(0, 0) = 1;
  for (size_t j = 0; j < rank; ++j) {
    linalg::add_scaled(1 / std::sqrt(values[j]), eigen.vectors().row(j), whitening.row(1 + j) + 1,
                       values.size());
  }
  return whitening;
}

}  // namespace

bool holds_landmark_features(const TrainingSet& set) {
  const double entries =
      static_cast<double>(set.rows.size()) * static_cast<double>(set.landmarks.size());
  return set.data.solver == Solver::majorization || entries <= kMostHeldEntries;
}

LandmarkFeatures::LandmarkFeatures(const TrainingSet& set, Context& context)
    : whitening_(whitening_of(set, context)) {
  order_ = first_rows(set.rows.size());
  auto streamed = std::make_unique<StreamedRows>(*set.data.x, set.rows, *set.basis, whitening_);
  if (holds_landmark_features(set)) {
    design_ = std::make_unique<DenseRows>(streamed->features(order_, context));
  } else {
    design_ = std::move(streamed);
  }
}

Matrix LandmarkFeatures::to_predictor(const Matrix& coefficients) const {
  return to_landmark_weights(coefficients, whitening_);
}

Matrix landmark_scores(const TrainingSet& set, const Matrix& predictor, RowList queries,
                       Context& context) {
  Matrix scores = Matrix::with_padding(predictor.rows(), queries.count);
  write_kernel_scores(*set.basis, *set.data.x, queries, predictor, scores, context);
  if (std::isfinite(linalg::sum_of_sizes(scores.data(), scores.size()))) return scores;
  throw NumericError("a prediction overflowed; rescale the features");
}

}  // namespace gensvm_pcp::gensvm
