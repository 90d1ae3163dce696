// The state of the BLAS library itself: its threads, its kernels, and whether it can be trusted.
#pragma once

#include <string>

namespace gensvm_pcp::linalg {

struct BlasInfo {
  std::string name;
  std::string version;  // such as "0.3.21"
  std::string kernel;   // the processor family whose code is in use, such as "Haswell"
  bool is_static;       // linked into this binary, so shared with nothing else in the process
};

// Makes BLAS single-threaded. Call it before any other BLAS call; calling it again is harmless.
void prepare_blas();

BlasInfo blas_info();

// How many threads may be inside BLAS at once.
int max_concurrent_callers();

}  // namespace gensvm_pcp::linalg
