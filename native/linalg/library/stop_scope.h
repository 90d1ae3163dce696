#pragma once

#include "core/context.h"

namespace gensvm_pcp::linalg {

// While one lives, a LAPACK routine on this thread throws Stopped soon after the context asks.
// That needs OpenBLAS linked statically; a shared one runs each routine to its end.
class StopScope {
 public:
  explicit StopScope(const Context& context);
  ~StopScope();
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;
};

}  // namespace gensvm_pcp::linalg
