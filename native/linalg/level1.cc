#include "linalg/level1.h"

#include "simd/target.h"

namespace gensvm_pcp::linalg {
namespace {
#define GENSVM_PCP_KERNELS "linalg/level1_kernels.h"
#include "simd/for_each_target.h"
}  // namespace

double dot(const double* a, const double* b, size_t count) {
  return GENSVM_PCP_DISPATCH(dot)(a, b, count);
}

double sum_of_sizes(const double* values, size_t count) {
  return GENSVM_PCP_DISPATCH(sum_of_sizes)(values, count);
}

void add_scaled(double factor, const double* from, double* to, size_t count) {
  GENSVM_PCP_DISPATCH(add_scaled)(factor, from, to, count);
}

}  // namespace gensvm_pcp::linalg
