// Compiles the file named by GENSVM_PCP_KERNELS once per instruction set, into the namespaces
// baseline, avx2 and avx512, each with its own `Vec` from simd/vec.h. Include "simd/target.h" at
// the top of the source file, and this one inside an unnamed namespace:
//
//   namespace {
//   #define GENSVM_PCP_KERNELS "gensvm/hinges_kernels.h"
//   #include "simd/for_each_target.h"
//   }
//
// A kernel file has no include guard and includes nothing. It avoids lambdas that touch a `Vec`,
// because compilers differ on whether a lambda inherits the target.

namespace baseline {
#define GENSVM_PCP_LANES 2
#include "simd/vec.h"
#include GENSVM_PCP_KERNELS
#undef GENSVM_PCP_LANES
}  // namespace baseline

#ifdef GENSVM_PCP_X86

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,fma")
#endif
namespace avx2 {
#define GENSVM_PCP_LANES 4
#include "simd/vec.h"
#include GENSVM_PCP_KERNELS
#undef GENSVM_PCP_LANES
}  // namespace avx2
#ifdef __clang__
#pragma clang attribute pop
#pragma clang attribute push(__attribute__((target("avx2,fma,avx512f,avx512dq,avx512vl"))), \
                             apply_to = function)
#else
#pragma GCC target("avx2,fma,avx512f,avx512dq,avx512vl")
#endif
namespace avx512 {
#define GENSVM_PCP_LANES 8
#include "simd/vec.h"
#include GENSVM_PCP_KERNELS
#undef GENSVM_PCP_LANES
}  // namespace avx512
#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

#endif

#undef GENSVM_PCP_KERNELS
