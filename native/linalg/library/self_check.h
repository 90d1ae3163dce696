#pragma once

namespace gensvm_pcp::linalg {

// Tries BLAS on problems whose answers are known exactly, since some OpenBLAS releases miscompute
// on some processors. Returns the name of the first routine that is wrong, or "" if none is.
const char* find_blas_fault();

}  // namespace gensvm_pcp::linalg
