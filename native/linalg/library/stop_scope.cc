#include "linalg/library/stop_scope.h"

#include "linalg/library/fortran.h"

namespace gensvm_pcp::linalg {
namespace {

thread_local const Context* watched = nullptr;

}  // namespace

StopScope::StopScope(const Context& context) { watched = &context; }
StopScope::~StopScope() { watched = nullptr; }

void leave_if_stopped() {
  if (watched != nullptr) watched->check_stop();
}

}  // namespace gensvm_pcp::linalg

#ifdef GENSVM_PCP_STATIC_BLAS

// A decomposition can take minutes, but calls dgemv all along. The linker sends those calls
// here (--wrap). At that moment LAPACK holds no lock and no memory of its own, so an
// exception may pass through it.
extern "C" {

const void* _Unwind_Find_FDE(void* address, void* bases);
void __real_dgemv_(const char*, const int*, const int*, const double*, const double*, const int*,
                   const double*, const int*, const double*, double*, const int*, size_t);

static void leave_lapack_if_stopped() {
  const gensvm_pcp::Context* context = gensvm_pcp::linalg::watched;
  if (context == nullptr || !context->stop_requested()) return;
  // An exception in a LAPACK built without unwind tables would end the process.
  void* bases[3];
  char* inside_lapack = reinterpret_cast<char*>(&dsyevd_) + 1;
  if (_Unwind_Find_FDE(inside_lapack, bases) != nullptr) throw gensvm_pcp::Stopped();
}

void __wrap_dgemv_(const char* trans, const int* m, const int* n, const double* alpha,
                   const double* a, const int* lda, const double* x, const int* incx,
                   const double* beta, double* y, const int* incy, size_t) {
  leave_lapack_if_stopped();
  __real_dgemv_(trans, m, n, alpha, a, lda, x, incx, beta, y, incy, 1);
}
}

#endif
