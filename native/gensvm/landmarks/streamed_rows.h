#pragma once

#include "gensvm/features/kernel_basis.h"

namespace gensvm_pcp::gensvm {

// See LandmarkFeatures.
Matrix to_landmark_weights(const Matrix& coefficients, const Matrix& whitening);

// scores(k, q) = predictor(k, 0) + Σ_j predictor(k, 1 + j) · kernel(basis row j, query q)
void write_kernel_scores(const KernelBasis& basis, const Rows& x, RowList queries,
                         ConstMatrixView predictor, MatrixView scores, Context& context);

// The features of LandmarkFeatures, without holding them: each product works the kernel values of
// its rows out again. Its operands are weights per landmark: see Rows::to_operand.
class StreamedRows final : public Rows {
 public:
  StreamedRows(const Rows& x, RowList rows, const KernelBasis& basis, const Matrix& whitening)
      : x_(x), rows_(rows), basis_(basis), whitening_(whitening) {}

  // Of the rows at these positions, padded.
  Matrix features(RowList positions, Context& context) const;

  size_t rows() const override { return rows_.count; }
  size_t columns() const override { return whitening_.rows(); }
  bool is_sparse() const override { return false; }
  double entries_per_row() const override { return static_cast<double>(whitening_.columns()); }

  size_t operand_columns() const override { return whitening_.columns(); }
  bool has_own_operands() const override { return true; }
  Matrix to_operand(const Matrix& coefficients) const override;
  Matrix from_operand(const Matrix& sums) const override;

  void multiply(RowList rows, ConstMatrixView coefficients, MatrixView values) const override;
  void add_transposed(RowList rows, ConstMatrixView values, MatrixView sums,
                      Power power) const override;

  // StreamedMinimizer needs neither.
  Entries entries(size_t) const override { throw InvalidInput("streamed rows have no entries"); }
  void add_gram(RowList, const double*, MatrixView) const override {
    throw InvalidInput("streamed rows have no Gram matrix");
  }

 private:
  std::vector<int32_t> in_data_set(RowList positions) const;

  const Rows& x_;
  const RowList rows_;
  const KernelBasis& basis_;
  const Matrix& whitening_;
};

}  // namespace gensvm_pcp::gensvm
