#include <cstdlib>
#include <mutex>

#include "linalg/library/runtime.h"

extern "C" {
char* openblas_get_config();
char* openblas_get_corename();
void openblas_set_num_threads(int count);
int openblas_get_parallel();
#if defined(__linux__) && !defined(GENSVM_PCP_STATIC_BLAS)
__attribute__((weak)) int blas_thread_shutdown_();
#endif
}

namespace gensvm_pcp::linalg {
namespace {

#ifdef GENSVM_PCP_STATIC_BLAS
constexpr bool kIsStatic = true;
#else
constexpr bool kIsStatic = false;
#endif

// The word after `key` in a text like "OpenBLAS 0.3.21 DYNAMIC_ARCH Haswell MAX_THREADS=64".
std::string config_value(const std::string& key) {
  // OpenBLAS rewrites one shared buffer on every call, so it is asked once.
  static const auto& config = *new std::string(openblas_get_config());
  const size_t found = config.find(key);
  if (found == std::string::npos) return "";
  const size_t start = found + key.size();
  return config.substr(start, config.find(' ', start) - start);
}

}  // namespace

void prepare_blas() {
  static std::once_flag once;
  std::call_once(once, [] {
    openblas_set_num_threads(1);
#if defined(__linux__) && !defined(GENSVM_PCP_STATIC_BLAS)
    // A shared OpenBLAS has started its threads by now. A static one never does.
    if (blas_thread_shutdown_ != nullptr) blas_thread_shutdown_();
#endif
  });
}

BlasInfo blas_info() {
  return {"OpenBLAS", config_value("OpenBLAS "), openblas_get_corename(), kIsStatic};
}

int max_concurrent_callers() {
  // The serial build hands the same work buffer to concurrent callers.
  if (openblas_get_parallel() == 0) return 1;
  const int limit = std::atoi(config_value("MAX_THREADS=").c_str());
  return limit > 0 ? limit : 1;
}

}  // namespace gensvm_pcp::linalg
