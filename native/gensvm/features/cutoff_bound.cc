#include "gensvm/features/cutoff_bound.h"

#include <cmath>

#include "linalg/level1.h"

namespace gensvm_pcp::gensvm {
namespace {

// The bound overstates the change about fivefold, so the change itself stays near epsilon.
constexpr double kAllowedEpsilons = 10;

}  // namespace

bool CutoffBound::may_hold(const Setting& setting) const {
  const double size = static_cast<double>(set_.rows.size());
  return threshold_ / (size * setting.lambda) < 1e4 * setting.epsilon;
}

// At the minimum W = −Lᵀr / 2λ for the forces r, so the dropped directions D hold
// ‖W_D‖² = rᵀK_D r / 4λ². Leaving them out raises the loss by at most (λ + cτ/2)·‖W_D‖², where τ is
// the threshold and c the most curvature that a row can have.
bool CutoffBound::holds(ConstMatrixView forces, RowList order, double loss, const Setting& setting,
                        Context& context) {
  const Targets targets = set_.targets(order, setting.shape.weights);
  const double lambda = setting.lambda;
  const double curvature = *std::max_element(targets.weights.begin(), targets.weights.end()) *
                           static_cast<double>(3 * targets.classes) / (setting.shape.kappa + 1);
  // The forces are by class, where their squares sum to twice those in the simplex space.
  const double change_per_energy = (1 + curvature * threshold_ / (2 * lambda)) / (8 * lambda);
  const double allowed = kAllowedEpsilons * setting.epsilon * loss / change_per_energy;

  double energy = 0;
  for (size_t k = 0; k < forces.rows; ++k) {
    energy += threshold_ * linalg::dot(forces.row(k), forces.row(k), forces.columns);
  }
  if (energy <= allowed) return true;

  energy = 0;
  Vector by_training_row(padded(order.count));
  for (size_t k = 0; k < forces.rows && energy <= allowed; ++k) {
    for (size_t i = 0; i < order.count; ++i) by_training_row[order[i]] = forces(k, i);
    energy += dropped_energy(by_training_row, context);
  }
  return energy <= allowed;
}

// 4τ²x / (x + τ)² is at least x for every eigenvalue x up to τ, and small for those far above it.
double CutoffBound::dropped_energy(const Vector& forces, Context& context) {
  const size_t size = set_.rows.size();
  if (!shifted_) {
    linalg::Cholesky cholesky;
    cholesky.resize(size);
    set_.basis->for_each_tile(
        *set_.data.x, set_.rows, KernelBasis::Part::upper, context, [&](const auto& tile) {
          copy(tile.values,
               cholesky.matrix().row_range(tile.top, size).column_range(tile.left, size));
        });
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
