#include "linalg/runtime.h"

#include <cstdlib>
#include <cstring>
#include <mutex>

extern "C" {
char* openblas_get_config();
char* openblas_get_corename();
void openblas_set_num_threads(int count);

#ifdef GENSVM_PCP_STATIC_BLAS
char* __real_getenv(const char* name);
char* __wrap_getenv(const char* name) {
  static char one[] = "1";
  return std::strcmp(name, "OPENBLAS_NUM_THREADS") == 0 ? one : __real_getenv(name);
}
#endif
}

namespace gensvm_pcp::linalg {
namespace {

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
  std::call_once(once, [] { openblas_set_num_threads(1); });
}

BlasInfo blas_info() { return {config_value("OpenBLAS "), openblas_get_corename(), true}; }

int max_concurrent_callers() {
  const int limit = std::atoi(config_value("MAX_THREADS=").c_str());
  return limit > 0 ? limit : 1;
}

}  // namespace gensvm_pcp::linalg
