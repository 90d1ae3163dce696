#include "linalg/spectral/panel_products.h"

#include "simd/target.h"

namespace gensvm_pcp::linalg {
namespace {
#define GENSVM_PCP_KERNELS "linalg/spectral/panel_products_kernels.h"
#include "simd/for_each_target.h"
}  // namespace

void add_row_products(ConstMatrixView panel, size_t begin, size_t end, MatrixView gram) {
  GENSVM_PCP_DISPATCH(add_row_products)(panel, begin, end, gram);
}

void add_cross_products(ConstMatrixView few, ConstMatrixView panel, MatrixView products) {
  GENSVM_PCP_DISPATCH(add_cross_products)(few, panel, products);
}

void combine_rows(ConstMatrixView weights, ConstMatrixView panel, MatrixView result) {
  GENSVM_PCP_DISPATCH(combine_rows)(weights, panel, result);
}

}  // namespace gensvm_pcp::linalg
