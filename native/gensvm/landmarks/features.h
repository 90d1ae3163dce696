#pragma once

#include "gensvm/training_set.h"

namespace gensvm_pcp::gensvm {

// Whether the features are few enough to be held, for the usual solvers. lib/gensvm/memory.ts
// counts on this.
bool holds_landmark_features(const TrainingSet& set);

// A row's kernel values with the landmarks, times PΣ⁻¹, where PΣ²Pᵀ is the landmarks' own kernel
// matrix. The penalty on their weights is then the kernel's norm.
class LandmarkFeatures final : public Features {
 public:
  LandmarkFeatures(const TrainingSet& set, Context& context);

  // A weight per landmark.
  Matrix to_predictor(const Matrix& coefficients) const override;

 private:
  // A row per feature, and a column per landmark. Row and column 0 pass the translation on.
  Matrix whitening_;
};

// The scores that such a predictor gives to rows of the data set.
Matrix landmark_scores(const TrainingSet& set, const Matrix& predictor, RowList queries,
                       Context& context);

}  // namespace gensvm_pcp::gensvm
