#include "pages_binding.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

#include <cstdint>

#include "core/error.h"
#include "errors.h"

namespace gensvm_pcp {
namespace {

// Only advice, and only for the huge pages that lie wholly inside the buffer.
Napi::Value prefer_huge_pages(const Napi::CallbackInfo& info) {
  require(info[0].IsArrayBuffer(), "the value must be an ArrayBuffer");
#if defined(__linux__) && defined(MADV_HUGEPAGE)
  constexpr uintptr_t kHugePage = 2 << 20;
  auto buffer = info[0].As<Napi::ArrayBuffer>();
  const auto first = reinterpret_cast<uintptr_t>(buffer.Data());
  const uintptr_t begin = (first + kHugePage - 1) / kHugePage * kHugePage;
  const uintptr_t end = (first + buffer.ByteLength()) / kHugePage * kHugePage;
  if (begin < end) madvise(reinterpret_cast<void*>(begin), end - begin, MADV_HUGEPAGE);
#endif
  return info.Env().Undefined();
}

}  // namespace

void register_pages(Napi::Object exports) {
  export_function(exports, "preferHugePages", prefer_huge_pages);
}

}  // namespace gensvm_pcp
