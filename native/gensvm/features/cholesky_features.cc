#include "gensvm/features/cholesky_features.h"

#include <cfloat>
#include <cmath>

#include "gensvm/rows/dense_rows.h"
#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

// The bound overstates the change about fivefold, so the change itself stays near epsilon.
constexpr double kAllowedEpsilons = 10;

}  // namespace

CholeskyFeatures::CholeskyFeatures(const KernelBasis& basis, const Rows& x, RowList rows,
                                   double cutoff, Context& context)
    : basis_(basis), x_(x), rows_(rows) {
  Matrix kernel = basis.values(x, rows, context);
  const size_t size = rows.count;
  double largest_diagonal = 0, largest_row_sum = 0;
  for (size_t i = 0; i < size; ++i) {
    largest_diagonal = std::max(largest_diagonal, kernel(i, i));
    largest_row_sum = std::max(largest_row_sum, linalg::sum_of_sizes(kernel.row(i), size));
  }
  if (!(largest_diagonal > 0 && std::isfinite(largest_row_sum))) {
    throw NumericError("the kernel matrix is zero, or overflowed; rescale the features");
  }
  threshold_ = cutoff * largest_row_sum;

  const auto factor = linalg::factor_with_pivots(kernel, 16 * DBL_EPSILON * largest_diagonal);
  order_.assign(factor.order.begin(), factor.order.end());
  Matrix design = Matrix::with_padding(size, 1 + factor.rank);
  for (size_t i = 0; i < size; ++i) {
    design(i, 0) = 1;
    std::copy_n(kernel.row(i), std::min(i + 1, factor.rank), design.row(i) + 1);
  }
  design_ = std::make_unique<DenseRows>(std::move(design), DenseRows::Shape::staircase);
}

// A new row's features are L⁻¹ times its kernel values with the pivots, so solve with Lᵀ.
Matrix CholeskyFeatures::to_predictor(const Matrix& coefficients) const {
  Matrix predictor = Matrix::with_padding(coefficients.rows(), 1 + order_.size());
  Matrix remaining = coefficients;
  for (size_t i = rank(); i-- > 0;) {
    const double* factor_row = design_->entries(i).values;
    for (size_t k = 0; k < coefficients.rows(); ++k) {
      const double weight = remaining(k, 1 + i) / factor_row[1 + i];
      predictor(k, 1 + order_[i]) = weight;
      linalg::add_scaled(-weight, factor_row, remaining.row(k), padded(1 + i));
    }
  }
  for (size_t k = 0; k < coefficients.rows(); ++k) predictor(k, 0) = coefficients(k, 0);
  return predictor;
}

bool CholeskyFeatures::may_match_cutoff(const Setting& setting) const {
  const double size = static_cast<double>(order_.size());
  return rank() == order_.size() || threshold_ / (size * setting.lambda) < 1e4 * setting.epsilon;
}

// At the minimum W = −Lᵀr / 2λ for the forces r, so the dropped directions D hold
// ‖W_D‖² = rᵀK_D r / 4λ². Leaving them out raises the loss by at most (λ + cτ/2)·‖W_D‖², where τ is
// the threshold and c the most curvature that a row can have.
bool CholeskyFeatures::matches_cutoff(const Objective& solution, const Setting& setting,
                                      const Targets& targets) {
  const double lambda = setting.lambda;
  const double curvature = *std::max_element(targets.weights.begin(), targets.weights.end()) *
                           static_cast<double>(3 * targets.classes) / (setting.shape.kappa + 1);
  // The forces are by class, where their squares sum to twice those in the simplex space.
  const double change_per_energy = (1 + curvature * threshold_ / (2 * lambda)) / (8 * lambda);
  const double allowed = kAllowedEpsilons * setting.epsilon * solution.value() / change_per_energy;

  const ConstMatrixView forces = solution.forces();
  double energy = 0;
  for (size_t k = 0; k < forces.rows; ++k) {
    energy += threshold_ * linalg::dot(forces.row(k), forces.row(k), forces.columns);
  }
  if (energy <= allowed) return true;

  energy = 0;
  Vector by_training_row(padded(order_.size()));
  for (size_t k = 0; k < forces.rows && energy <= allowed; ++k) {
    for (size_t i = 0; i < order_.size(); ++i) by_training_row[order_[i]] = forces(k, i);
    energy += dropped_energy(by_training_row, solution.context());
  }
  return energy <= allowed;
}

// 4τ²x / (x + τ)² is at least x for every eigenvalue x up to τ, and small for those far above it.
double CholeskyFeatures::dropped_energy(const Vector& forces, Context& context) {
  const size_t size = order_.size();
  if (!shifted_) {
    linalg::Cholesky cholesky;
    cholesky.resize(size);
    copy(basis_.values(x_, rows_, context), cholesky.matrix());
    for (size_t i = 0; i < size; ++i) cholesky.matrix()(i, i) += threshold_;
    if (!cholesky.factor(context)) return INFINITY;
    shifted_ = std::move(cholesky);
  }
  Vector solved = forces;
  shifted_->solve(solved.data());
  return 4 * threshold_ * threshold_ *
         (linalg::dot(solved.data(), forces.data(), size) -
          threshold_ * linalg::dot(solved.data(), solved.data(), size));
}

}  // namespace gensvm_pcp::gensvm
