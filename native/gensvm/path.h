#pragma once

#include <exception>

#include "gensvm/features/cholesky_features.h"
#include "gensvm/training_set.h"

namespace gensvm_pcp::gensvm {

// Fits one setting after another on one training set, sharing features and warm starts.
// A kernel uses its Cholesky features for as long as they provably give the defined loss.
class Path {
 public:
  // `planned` holds every setting that fit() will get.
  Path(const TrainingSet& set, const std::vector<Setting>& planned, Context& context)
      : set_(set), planned_(planned), context_(context) {}

  Summary fit(const Setting& setting);

  // Of the last fit.
  const Features& features() const { return *features_; }
  const Objective& solution() const { return minimizer_->solution(); }

 private:
  void build_features();
  void use_eigen_features();
  Summary minimize(const Setting& setting);

  const TrainingSet& set_;
  const std::vector<Setting>& planned_;
  Context& context_;
  std::unique_ptr<Features> features_;
  // Points at features_ while they are of this kind.
  CholeskyFeatures* cholesky_ = nullptr;
  // Features that failed once would fail again, at the same cost.
  std::exception_ptr feature_failure_;
  std::unique_ptr<Minimizer> minimizer_;
  Setting previous_;
};

}  // namespace gensvm_pcp::gensvm
