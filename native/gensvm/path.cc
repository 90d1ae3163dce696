#include "gensvm/path.h"

#include "gensvm/features/eigen_features.h"
#include "gensvm/features/linear_features.h"

namespace gensvm_pcp::gensvm {
namespace {

bool differ_only_in_lambda(const Setting& a, const Setting& b) {
  return a.shape.p == b.shape.p && a.shape.kappa == b.shape.kappa &&
         a.shape.weights == b.shape.weights && a.epsilon == b.epsilon &&
         a.max_iterations == b.max_iterations;
}

}  // namespace

Summary Path::fit(const Setting& setting) {
  if (feature_failure_) std::rethrow_exception(feature_failure_);
  try {
    if (!features_) build_features();
    const Summary summary = minimize(setting);
    if (cholesky_ == nullptr ||
        cholesky_->matches_cutoff(solution(), setting,
                                  set_.targets(*cholesky_, setting.shape.weights))) {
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
    features_ = std::make_unique<LinearFeatures>(*data.x, set_.rows, set_.classes.size(),
                                                 set_.columns, set_.scaling, context_);
    return;
  }
  if (!set_.basis->is_semidefinite()) return use_eigen_features();
  auto factor = std::make_unique<CholeskyFeatures>(*set_.basis, *data.x, set_.rows,
                                                   data.eigen_cutoff, context_);
  cholesky_ = factor.get();
  features_ = std::move(factor);
  const auto may_match = [&](const Setting& setting) {
    return cholesky_->may_match_cutoff(setting);
  };
  if (!std::all_of(planned_.begin(), planned_.end(), may_match)) use_eigen_features();
}

void Path::use_eigen_features() {
  minimizer_.reset();
  const std::unique_ptr<Features> earlier = std::move(features_);
  features_ =
      std::make_unique<EigenFeatures>(*set_.basis, *set_.data.x, set_.rows, set_.data.eigen_cutoff,
                                      std::exchange(cholesky_, nullptr), context_);
}

Summary Path::minimize(const Setting& setting) {
  if (!minimizer_ || !differ_only_in_lambda(previous_, setting)) {
    minimizer_.reset();
    minimizer_ = set_.minimizer(*features_, setting.shape, context_);
    previous_ = setting;
  }
  return minimizer_->minimize(setting);
}

}  // namespace gensvm_pcp::gensvm
