// A linker binds each glibc function to its newest version, and the binary then refuses to load
// on older systems. The functions below were given a new version with no change that matters to
// us, so the prebuilt addon calls their first one.
const { outputOf } = require('../lib/shell');

const oldestGlibc = '2.17';

const reversioned = `
  exp exp2 expf log log2 logf pow powf hypot fmod
  pthread_create pthread_detach pthread_join pthread_once pthread_sigmask pthread_setname_np
  pthread_key_create pthread_key_delete pthread_getspecific pthread_setspecific
  pthread_attr_setstacksize pthread_mutex_trylock
  pthread_rwlock_rdlock pthread_rwlock_wrlock pthread_rwlock_unlock
  pthread_getaffinity_np pthread_setaffinity_np
  __isoc23_strtol __isoc23_strtoul __isoc23_strtoll __isoc23_strtoull`
  .trim()
  .split(/\s+/);

// What libstdc++'s headers use if glibc has it, replaced by what they do if it does not.
const replacements = `
#include <pthread.h>
#include <time.h>

extern "C" {
char __libc_single_threaded = 0;

int __wrap_pthread_cond_clockwait(pthread_cond_t* condition, pthread_mutex_t* mutex,
                                  clockid_t clock, const timespec* deadline) {
  timespec now, wall;
  clock_gettime(clock, &now);
  clock_gettime(CLOCK_REALTIME, &wall);
  const long second = 1000000000;
  const long nanoseconds = wall.tv_nsec + deadline->tv_nsec - now.tv_nsec + second;
  wall.tv_sec += deadline->tv_sec - now.tv_sec - 1 + nanoseconds / second;
  wall.tv_nsec = nanoseconds % second;
  return pthread_cond_timedwait(condition, mutex, &wall);
}
}
`;

/**
 * @param {string} name
 * @param {string} arch
 * @returns {string}
 */
function firstVersion(name, arch) {
  if (arch === 'arm64') return '2.17';
  if (name === 'pthread_setname_np') return '2.12';
  return name.endsWith('affinity_np') ? '2.3.4' : '2.2.5';
}

/**
 * A source file and linker flags that redirect those functions, in static libraries too.
 * @param {string} arch
 * @returns {{ source: string, linkerFlags: string[] }}
 */
function oldGlibcShim(arch) {
  const jumps = reversioned.map((name) => {
    const target = `${name.replace('__isoc23_', '')}@GLIBC_${firstVersion(name, arch)}`;
    const jump = arch === 'arm64' ? `b old_${name}` : `jmp old_${name}@PLT`;
    return `.symver old_${name}, ${target}
      .globl __wrap_${name}
      .type __wrap_${name}, %function
      __wrap_${name}: ${jump}`;
  });
  return {
    source: `${replacements}asm(R"(.pushsection .text\n.balign 4\n${jumps.join('\n')}\n.popsection)");`,
    linkerFlags: [...reversioned, 'pthread_cond_clockwait'].map((name) => `-Wl,--wrap=${name}`),
  };
}

/**
 * The symbols that keep a binary from loading on the oldest glibc that we promise.
 * @param {string} binary
 * @returns {string[]}
 */
function tooNewSymbols(binary) {
  const table = outputOf('readelf', ['--dyn-syms', '--wide', binary]);
  if (table === null) throw new Error(`readelf could not read ${binary}`);
  return [...table.matchAll(/\S+@GLIBC_([\d.]+)/g)]
    .filter(([, version]) => version.localeCompare(oldestGlibc, 'en', { numeric: true }) > 0)
    .map(([symbol]) => symbol);
}

module.exports = { oldGlibcShim, oldestGlibc, tooNewSymbols };
