#include "gensvm/kernel/combine.h"

#include "simd/target.h"

namespace gensvm_pcp::gensvm {
namespace {
#define GENSVM_PCP_KERNELS "gensvm/kernel/combine_kernels.h"
#include "simd/for_each_target.h"
}  // namespace

void add_combination(ConstMatrixView weights, ConstMatrixView rows, const int32_t* listed,
                     MatrixView sums) {
  GENSVM_PCP_DISPATCH(add_combination<double>)(weights, rows, listed, sums);
}

void add_combination(ConstMatrixView weights, View<const float> rows, const int32_t* listed,
                     View<float> sums) {
  GENSVM_PCP_DISPATCH(add_combination<float>)(weights, rows, listed, sums);
}

void add_entries(ConstMatrixView weights, const float* values, const int32_t* listed,
                 double* sums) {
  GENSVM_PCP_DISPATCH(add_entries)(weights, values, listed, sums);
}

}  // namespace gensvm_pcp::gensvm
