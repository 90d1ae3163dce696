#pragma once

#include "core/context.h"

namespace gensvm_pcp::linalg {

// While one lives, a LAPACK routine on this thread throws Stopped soon after the context asks.
// The exception is a shared OpenBLAS, which runs each routine to its end.
class StopScope {
 public:
  explicit StopScope(const Context& context);
  ~StopScope();
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;
};

// Throws Stopped if the context of this thread's StopScope asks.
void leave_if_stopped();

}  // namespace gensvm_pcp::linalg
