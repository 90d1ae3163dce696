#include "gensvm/path.h"

#include "gensvm/features/eigen_features.h"
#include "gensvm/features/linear_features.h"
#include "gensvm/landmarks/features.h"

namespace gensvm_pcp::gensvm {
namespace {

// With fewer rows, features cost so little that a second route would not pay.
constexpr size_t kLeastRowsForDual = 512;

bool differ_only_in_lambda(const Setting& a, const Setting& b) {
  return a.shape == b.shape && a.epsilon == b.epsilon && a.max_iterations == b.max_iterations;
}

}  // namespace

Summary Path::fit(const Setting& setting) {
  is_expansion_ = true;
  if (is_plain(set_)) {
    if (!plain_) plain_.emplace(set_, context_);
    return plain_->fit(setting);
  }
  if (suits_dual(setting)) {
    if (const auto summary = fit_dual_under_cutoff(setting)) return *summary;
    lambda_beyond_dual_ = setting.lambda;
  }
  is_expansion_ = false;
  return fit_features(setting);
}

// The dual's sweeps grow with the root of its condition, and the features' cost with the rows.
bool Path::suits_dual(const Setting& setting) {
  if (!has_plain_route(set_) || set_.rows.size() < kLeastRowsForDual) return false;
  if (largest_diagonal_ == 0) {
    const Vector diagonal = set_.basis->diagonal(*set_.data.x, set_.rows);
    largest_diagonal_ = *std::max_element(diagonal.data(), diagonal.data() + set_.rows.size());
  }
  const double rows = static_cast<double>(set_.rows.size());
  const double condition =
      largest_diagonal_ / (2 * setting.lambda * rows * (setting.shape.kappa + 1));
  return setting.lambda > lambda_beyond_dual_ && condition > 0 && condition < rows / 4;
}

std::optional<Summary> Path::fit_dual_under_cutoff(const Setting& setting) {
  if (!plain_) plain_.emplace(set_, context_);
  if (plain_->kernel().has_low_rank()) return std::nullopt;
  if (!bound_) bound_.emplace(set_, plain_->kernel().largest_row_sum());
  const auto summary = plain_->fit_if_cheap(setting);
  if (!summary) return std::nullopt;

  // At the minimum the forces are the weights times −4λ, and the bound ignores their sign.
  Matrix forces = plain_->solution().weights;
  for (size_t at = 0; at < forces.size(); ++at) forces.data()[at] *= 4 * setting.lambda;
  if (bound_->holds(forces, first_rows(set_.rows.size()), summary->loss, setting, context_)) {
    return summary;
  }
  cutoff_matters_ = true;
  return std::nullopt;
}

Summary Path::fit_features(const Setting& setting) {
  if (feature_failure_) std::rethrow_exception(feature_failure_);
  try {
    if (!features_) build_features();
    const Summary summary = minimize(setting);
    if (cholesky_ == nullptr ||
        bound_->holds(solution().forces(), cholesky_->order(), summary.loss, setting, context_)) {
      return summary;
    }
    use_eigen_features();
    return minimize(setting);
  } catch (const NumericError&) {
    minimizer_.reset();
    if (!features_) feature_failure_ = std::current_exception();
    throw;
  }
}

void Path::build_features() {
  const Dataset& data = set_.data;
  if (!set_.basis) {
    features_ = std::make_unique<LinearFeatures>(data, set_.rows, set_.classes.size(), set_.columns,
                                                 set_.scaling, context_);
    return;
  }
  if (!set_.landmarks.empty()) {
    features_ = std::make_unique<LandmarkFeatures>(set_, context_);
    return;
  }
  if (!set_.basis->is_semidefinite()) return use_eigen_features();
  plain_.reset();
  auto factor = std::make_unique<CholeskyFeatures>(*set_.basis, *data.x, set_.rows, context_);
  cholesky_ = factor.get();
  features_ = std::move(factor);
  if (!bound_) bound_.emplace(set_, cholesky_->largest_row_sum());
  const auto may_hold = [&](const Setting& setting) {
    return cholesky_->rank() == set_.rows.size() || bound_->may_hold(setting);
  };
  if (cutoff_matters_ || !std::all_of(planned_.begin(), planned_.end(), may_hold))
    use_eigen_features();
}

void Path::use_eigen_features() {
  // The decomposition needs all the memory that was planned for.
  minimizer_.reset();
  plain_.reset();
  if (bound_) bound_->free_memory();
  took_slow_route_ = has_plain_route(set_);
  const std::unique_ptr<Features> earlier = std::move(features_);
  features_ =
      std::make_unique<EigenFeatures>(*set_.basis, *set_.data.x, set_.rows, set_.data.eigen_cutoff,
                                      std::exchange(cholesky_, nullptr), context_);
}

Summary Path::minimize(const Setting& setting) {
  if (!minimizer_ || !differ_only_in_lambda(previous_, setting)) {
    minimizer_.reset();
    minimizer_ = set_.minimizer(features_->design(), features_->order(), setting.shape, context_);
    previous_ = setting;
  }
  return minimizer_->minimize(setting);
}

}  // namespace gensvm_pcp::gensvm
