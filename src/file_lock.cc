#include "file_lock.h"

#include <cerrno>

#include "errors.h"
#include "values.h"

#if !defined(_WIN32) && !defined(__EMSCRIPTEN__)
#define GENSVM_PCP_HAS_FLOCK 1
#include <sys/file.h>
#endif

namespace gensvm_pcp {
namespace {

#ifndef GENSVM_PCP_HAS_FLOCK
// lib/native/file-lock.ts has other ways.
const char* lock(int) { return "unsupported"; }
void unlock(int) {}
#else
// Unlike fcntl's locks, flock's belong to one opening of the file, and not to the whole process.
const char* lock(int descriptor) {
  while (flock(descriptor, LOCK_EX | LOCK_NB) != 0) {
    if (errno != EINTR) return errno == EWOULDBLOCK ? "busy" : "unsupported";
  }
  return "locked";
}
void unlock(int descriptor) { flock(descriptor, LOCK_UN); }
#endif

int descriptor_of(Napi::Value file) { return static_cast<int>(Fields(file).count("fd")); }

Napi::Value lock_file(const Napi::CallbackInfo& info) {
  return Napi::String::New(info.Env(), lock(descriptor_of(info[0])));
}

Napi::Value unlock_file(const Napi::CallbackInfo& info) {
  unlock(descriptor_of(info[0]));
  return info.Env().Undefined();
}

}  // namespace

void register_file_lock(Napi::Object exports) {
  export_function(exports, "lockFile", lock_file);
  export_function(exports, "unlockFile", unlock_file);
}

}  // namespace gensvm_pcp
