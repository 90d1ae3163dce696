// Debian has no libstdc++ for musl, and the musl build of Bun needs one. Debian's own loads on musl
// once these few names of glibc's are there. The addon under test uses neither library.
#include <stdlib.h>
#include <time.h>

char __libc_single_threaded = 0;
unsigned __cpu_model[4];

int __cpu_indicator_init(void) { return 0; }
int __cxa_thread_atexit_impl(void (*destroy)(void*), void* object, void* library) { return 0; }
int _dl_find_object(void* address, void* result) { return -1; }
unsigned arc4random(void) { return rand(); }

size_t __strftime_l(char* text, size_t room, const char* format, const struct tm* time) {
  return strftime(text, room, format, time);
}
