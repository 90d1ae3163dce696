// This folder is a BLAS and LAPACK for the targets that have no OpenBLAS to link: our own products
// under the reference LAPACK, which scripts/targets/lapack.js translates to C.
#include "linalg/library/runtime.h"

#include <climits>

#include "simd/target.h"

namespace gensvm_pcp::linalg {

void prepare_blas() {}

BlasInfo blas_info() {
#ifdef __APPLE__
  return {"Accelerate", GENSVM_PCP_LAPACK_VERSION, "system", false};
#else
  return {"built-in", GENSVM_PCP_LAPACK_VERSION, simd::active_target_name(), true};
#endif
}

int max_concurrent_callers() { return INT_MAX; }

}  // namespace gensvm_pcp::linalg
