#pragma once

#if defined(__x86_64__)
#define GENSVM_PCP_X86 1
#include <immintrin.h>
#endif

// Everything that kernels use from the standard library is included here, ahead of any target
// pragma, so that no shared inline function is compiled for an instruction set that may be absent.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#include "core/matrix.h"

namespace gensvm_pcp::simd {

enum class Target { baseline, avx2, avx512 };

// The widest set that this processor has, or a narrower one named by GENSVM_PCP_SIMD.
Target choose_target();
inline Target active_target() {
  static const Target target = choose_target();
  return target;
}
const char* active_target_name();

}  // namespace gensvm_pcp::simd

// The version of a kernel for this processor: GENSVM_PCP_DISPATCH(dot)(a, b, count).
#ifdef GENSVM_PCP_X86
#define GENSVM_PCP_DISPATCH(...)                                                                   \
  (::gensvm_pcp::simd::active_target() == ::gensvm_pcp::simd::Target::avx512 ? avx512::__VA_ARGS__ \
   : ::gensvm_pcp::simd::active_target() == ::gensvm_pcp::simd::Target::avx2                       \
       ? avx2::__VA_ARGS__                                                                         \
       : baseline::__VA_ARGS__)
#else
#define GENSVM_PCP_DISPATCH(...) (baseline::__VA_ARGS__)
#endif

// Picks lanes of two vectors, numbered on from the first to the second.
#if defined(__clang__) || __GNUC__ >= 12
#define GENSVM_PCP_SHUFFLE __builtin_shufflevector
#else
#define GENSVM_PCP_SHUFFLE(a, b, ...) __builtin_shuffle(a, b, Bits{__VA_ARGS__})
#endif

#define GENSVM_PCP_INLINE inline __attribute__((always_inline))
#define GENSVM_PCP_UNROLL _Pragma("GCC unroll 16")
