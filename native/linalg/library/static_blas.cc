// What OpenBLAS asks of the world around it, answered here when it is linked statically. None of
// this is visible outside the binary, so another addon's BLAS is not affected.
#ifdef GENSVM_PCP_STATIC_BLAS

#include <strings.h>

#include <algorithm>
#include <cstring>
#include <initializer_list>

namespace {

#ifdef __x86_64__
bool is_one_of(const char* name, std::initializer_list<const char*> names) {
  return std::any_of(names.begin(), names.end(),
                     [&](const char* other) { return strcasecmp(name, other) == 0; });
}

bool can_run(const char* kernel) {
  __builtin_cpu_init();  // OpenBLAS asks from a constructor, maybe before libgcc's has run
  if (is_one_of(kernel, {"SkylakeX", "Cooperlake", "SapphireRapids"})) {
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
           __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  }
  if (is_one_of(kernel, {"Haswell", "Zen"})) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  }
  return !is_one_of(kernel, {"Sandybridge"}) || __builtin_cpu_supports("avx");
}

// OpenBLAS goes by model number, and gives a processor newer than itself its slowest kernels, so
// we go by features. The user's choice stands, unless it would end in an illegal instruction.
const char* choose_kernel(const char* requested) {
  if (requested != nullptr && *requested != '\0' && can_run(requested)) return requested;
  for (const char* kernel : {"SkylakeX", "Haswell"}) {
    if (can_run(kernel)) return kernel;
  }
  return nullptr;
}
#else
const char* choose_kernel(const char* requested) { return requested; }
#endif

}  // namespace

extern "C" {

// The linker's --wrap sends OpenBLAS's getenv calls here. It reads its settings and starts its
// threads while the binary is loading, and setenv is not safe in a process that has threads.
const char* __real_getenv(const char* name);
const char* __wrap_getenv(const char* name) {
  if (std::strcmp(name, "OPENBLAS_NUM_THREADS") == 0) return "1";
  if (std::strcmp(name, "OPENBLAS_CORETYPE") == 0) return choose_kernel(__real_getenv(name));
  return __real_getenv(name);
}

// LAPACK's own handler prints to stdout. The caller learns of the bad argument from `info`.
void xerbla_(const char*, const int*, size_t) {}

// Fortran's `//` operator, which is all that our LAPACK routines need of the Fortran runtime.
// Debian's libgfortran.a is not position-independent, so it cannot be linked into an addon.
void _gfortran_concat_string(size_t size, char* result, size_t left_size, const char* left,
                             size_t right_size, const char* right) {
  const size_t from_left = std::min(size, left_size);
  const size_t from_right = std::min(size - from_left, right_size);
  std::memcpy(result, left, from_left);
  std::memcpy(result + from_left, right, from_right);
  std::memset(result + from_left + from_right, ' ', size - from_left - from_right);
}
}

#endif  // GENSVM_PCP_STATIC_BLAS
