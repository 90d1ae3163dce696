#pragma once

#include "gensvm/features/features.h"
#include "gensvm/features/scaling.h"

namespace gensvm_pcp::gensvm {

class LinearFeatures final : public Features {
 public:
  // Takes over the memory of an expendable data set's dense rows. `rows` must then be all of them.
  LinearFeatures(const Dataset& data, RowList rows, size_t classes, const ColumnSummary& columns,
                 const Scaling& scaling, Context& context);

  Matrix to_predictor(const Matrix& coefficients) const override;
  Matrix from_predictor(const Matrix& predictor) const;

 private:
  void build_sparse(const Rows& x, RowList rows, const Scaling& scaling);
  void build_dense(const Dataset& data, RowList rows, size_t classes, const ColumnSummary& columns,
                   const Scaling& scaling, Context& context);

  // The design's origin, in scaled features.
  Vector origin_;
  // The feature in each column of the design, unless it is rotated.
  std::vector<int32_t> kept_;
  // An orthonormal row per column of the design; empty if it is not rotated.
  Matrix rotation_;
};

}  // namespace gensvm_pcp::gensvm
