#pragma once

#include "gensvm/features/kernel_basis.h"
#include "gensvm/rows/dense_rows.h"

namespace gensvm_pcp::gensvm {

// Rows to predict, prepared once for any number of models of one training set.
class Queries {
 public:
  // `basis` is null for a linear model.
  Queries(const Rows& x, RowList rows, const Scaling& scaling, const KernelBasis* basis,
          Context& context);

  // A row per row of the predictor (see Features::to_predictor), and a column per query.
  Matrix evaluate(const Matrix& predictor);

 private:
  const Rows& x_;
  const RowList rows_;
  const Scaling& scaling_;
  Context& context_;
  std::optional<DenseRows> kernel_values_;
  Matrix by_row_;
};

struct Model {
  // In simplex coordinates.
  Matrix predictor;
  Scaling scaling;
  std::optional<KernelBasis> basis;
  // See TrainingSet.
  Vector knees;
};

// Each row of x in the simplex space.
Matrix project(const Model& model, const Rows& x, Context& context);

// The inner product of each projected row with each class's vertex.
Matrix decision_values(const Matrix& projected);

}  // namespace gensvm_pcp::gensvm
