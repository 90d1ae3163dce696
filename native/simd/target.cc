#include "simd/target.h"

#include <cstdlib>
#include <string_view>

#ifdef GENSVM_PCP_X86
#include <cpuid.h>
#endif

namespace gensvm_pcp::simd {
namespace {

constexpr const char* kNames[] = {"baseline", "avx2", "avx512"};

#ifdef GENSVM_PCP_X86
bool has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

// The processor is asked directly: not every toolchain has the table of __builtin_cpu_supports.
Target widest_supported() {
  // The registers that the operating system must save when it switches threads.
  constexpr unsigned kAvxState = 0x06, kAvx512State = 0xe6;
  unsigned a = 0, b = 0, c = 0, d = 0, saved = 0;
  if (!__get_cpuid(1, &a, &b, &c, &d) || !has_all(c, bit_OSXSAVE | bit_AVX | bit_FMA)) {
    return Target::baseline;
  }
  __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
  if (!__get_cpuid_count(7, 0, &a, &b, &c, &d) || !has_all(b, bit_AVX2) ||
      !has_all(saved, kAvxState)) {
    return Target::baseline;
  }
  const bool avx512 =
      has_all(b, bit_AVX512F | bit_AVX512DQ | bit_AVX512VL) && has_all(saved, kAvx512State);
  return avx512 ? Target::avx512 : Target::avx2;
}
#else
Target widest_supported() { return Target::baseline; }
#endif

}  // namespace

Target choose_target() {
  const Target widest = widest_supported();
  const char* wanted = std::getenv("GENSVM_PCP_SIMD");
  for (int target = 0; wanted != nullptr && target < static_cast<int>(widest); ++target) {
    if (std::string_view(wanted) == kNames[target]) return static_cast<Target>(target);
  }
  return widest;
}

const char* active_target_name() { return kNames[static_cast<int>(active_target())]; }

}  // namespace gensvm_pcp::simd
