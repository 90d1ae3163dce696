#include "simd/target.h"

#include <cstdlib>
#include <string_view>

namespace gensvm_pcp::simd {
namespace {

constexpr const char* kNames[] = {"baseline", "avx2", "avx512"};

Target widest_supported() {
#ifdef GENSVM_PCP_X86
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return Target::baseline;
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl");
  return avx512 ? Target::avx512 : Target::avx2;
#else
  return Target::baseline;
#endif
}

Target choose() {
  const Target widest = widest_supported();
  const char* wanted = std::getenv("GENSVM_PCP_SIMD");
  for (int target = 0; wanted != nullptr && target < static_cast<int>(widest); ++target) {
    if (std::string_view(wanted) == kNames[target]) return static_cast<Target>(target);
  }
  return widest;
}

}  // namespace

Target active_target() {
  static const Target target = choose();
  return target;
}

const char* active_target_name() { return kNames[static_cast<int>(active_target())]; }

}  // namespace gensvm_pcp::simd
