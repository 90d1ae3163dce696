#include "gensvm/sparse/class_weights.h"

#include "simd/target.h"

namespace gensvm_pcp::gensvm {
namespace {
#define GENSVM_PCP_KERNELS "gensvm/sparse/class_weights_kernels.h"
#include "simd/for_each_target.h"
}  // namespace

void score_row(const Entries& row, ConstMatrixView weights, double* scores) {
  GENSVM_PCP_DISPATCH(score_row)(row, weights, scores);
}

void add_row(const Entries& row, const double* factors, MatrixView weights) {
  GENSVM_PCP_DISPATCH(add_row)(row, factors, weights);
}

}  // namespace gensvm_pcp::gensvm
