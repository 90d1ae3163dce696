#pragma once

#include <exception>

#include "gensvm/features/cholesky_features.h"
#include "gensvm/features/cutoff_bound.h"
#include "gensvm/kernel/plain_path.h"

namespace gensvm_pcp::gensvm {

// Fits one setting after another on one training set, sharing features and warm starts.
// Under an eigenvalue cutoff, a kernel takes the cheapest route that provably gives the defined
// loss: the plain problem's dual, its Cholesky features, or else the eigenvectors.
class Path {
 public:
  // `planned` holds every setting that fit() will get.
  Path(const TrainingSet& set, const std::vector<Setting>& planned, Context& context)
      : set_(set), planned_(planned), context_(context) {}

  Summary fit(const Setting& setting);
  // See Fit.
  bool took_slow_route() const { return took_slow_route_; }

  // The last fit, if it solved the plain kernel problem. Otherwise the two below have it.
  const Expansion* expansion() const { return is_expansion_ ? &plain_->solution() : nullptr; }
  const Features& features() const { return *features_; }
  const Objective& solution() const { return minimizer_->solution(); }

 private:
  bool suits_dual(const Setting& setting);
  std::optional<Summary> fit_dual_under_cutoff(const Setting& setting);
  Summary fit_features(const Setting& setting);
  void build_features();
  void use_eigen_features();
  Summary minimize(const Setting& setting);

  const TrainingSet& set_;
  const std::vector<Setting>& planned_;
  Context& context_;

  std::optional<PlainPath> plain_;
  std::optional<CutoffBound> bound_;
  bool is_expansion_ = false, cutoff_matters_ = false, took_slow_route_ = false;
  // Under a cutoff, the dual is not tried again at this lambda or below.
  double lambda_beyond_dual_ = 0;
  double largest_diagonal_ = 0;

  std::unique_ptr<Features> features_;
  // Points at features_ while they are of this kind.
  CholeskyFeatures* cholesky_ = nullptr;
  // Features that failed once would fail again, at the same cost.
  std::exception_ptr feature_failure_;
  std::unique_ptr<Minimizer> minimizer_;
  Setting previous_;
};

}  // namespace gensvm_pcp::gensvm
