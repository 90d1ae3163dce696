#include "gensvm/solver/hinges.h"

#include "simd/target.h"

namespace gensvm_pcp::gensvm {
namespace {

// The norm across a row's hinges. The usual values of p need no logarithms.
enum class Norm { one, three_halves, two, general };

#define GENSVM_PCP_KERNELS "gensvm/solver/hinges_kernels.h"
#include "simd/for_each_target.h"

}  // namespace

Hinges::Hinges(const Targets& targets, const LossShape& shape) {
  const size_t rows = targets.labels.size();
  // With two classes a row has one hinge, and every norm is the same.
  state_.p = targets.classes == 2 ? 1 : shape.p;
  state_.kappa = shape.kappa;
  state_.labels.assign(targets.labels.begin(), targets.labels.end());
  state_.weights = targets.weights;
  for (Vector* per_row : {&state_.labels, &state_.weights, &state_.coupling}) {
    per_row->resize(padded(rows));
  }
  state_.forces = Matrix::with_padding(targets.classes, rows);
  state_.stiffness = Matrix::with_padding(targets.classes - 1, rows);
}

LinePoint Hinges::evaluate(RowRange rows, ConstMatrixView contrasts, ConstMatrixView change,
                           double step, int32_t* active, int32_t* curved, Counts& counts) {
  const auto kernel = state_.p == 1     ? GENSVM_PCP_DISPATCH(evaluate<Norm::one>)
                      : state_.p == 1.5 ? GENSVM_PCP_DISPATCH(evaluate<Norm::three_halves>)
                      : state_.p == 2   ? GENSVM_PCP_DISPATCH(evaluate<Norm::two>)
                                        : GENSVM_PCP_DISPATCH(evaluate<Norm::general>);
  return kernel(state_, rows, contrasts, change, step, active, curved, counts);
}

void Hinges::apply_hessian(RowRange rows, MatrixView values) const {
  GENSVM_PCP_DISPATCH(apply_hessian)(state_, rows, values);
}

void Hinges::hessian_diagonal(RowRange rows, MatrixView diagonal) const {
  GENSVM_PCP_DISPATCH(hessian_diagonal)(state_, rows, diagonal);
}

size_t Hinges::edge_weights(RowRange rows, size_t a, size_t b, int32_t* listed,
                            double* weights) const {
  return GENSVM_PCP_DISPATCH(edge_weights)(state_, rows, a, b, listed, weights);
}

bool Hinges::leaves_zone(RowRange rows, ConstMatrixView contrasts, ConstMatrixView change,
                         double step) const {
  return GENSVM_PCP_DISPATCH(leaves_zone)(state_, rows, contrasts, change, step);
}

}  // namespace gensvm_pcp::gensvm
