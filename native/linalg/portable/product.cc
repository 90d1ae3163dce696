#include "linalg/portable/product.h"

#include "linalg/library/stop_scope.h"
#include "simd/target.h"

namespace gensvm_pcp::linalg {
namespace {

// Unlike a Vector, it is not filled first.
struct Scratch {
  explicit Scratch(size_t count)
      : bytes(count * sizeof(double)), data(static_cast<double*>(allocate_aligned(bytes))) {}
  ~Scratch() { free_aligned(data, bytes); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  const size_t bytes;
  double* const data;
};

#define GENSVM_PCP_KERNELS "linalg/portable/product_kernels.h"
#include "simd/for_each_target.h"

}  // namespace

void product(double alpha, Strided a, Strided b, size_t depth, double beta, Destination c) {
  for (size_t j = 0; beta != 1 && j < c.columns; ++j) {
    double* column = c.data + j * c.stride;
    for (size_t i = c.begin(j); i < c.end(j); ++i) column[i] = beta == 0 ? 0 : beta * column[i];
  }
  if (alpha == 0 || depth == 0 || c.rows == 0 || c.columns == 0) return;
  GENSVM_PCP_DISPATCH(add_product)(alpha, a, b, depth, c);
}

}  // namespace gensvm_pcp::linalg
