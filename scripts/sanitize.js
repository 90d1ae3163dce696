// Builds the native test program under each sanitizer and runs it. Arguments pick tests by name.
const path = require('node:path');
const { buildWithCmake } = require('./lib/cmake');
const { main, root, run } = require('./lib/shell');

// ThreadSanitizer cannot share a program with AddressSanitizer. The narrower instruction sets have
// other edges to overrun, but no other threads.
const builds = [
  { folder: 'build-asan', sanitizers: 'address,undefined', kernels: ['', 'avx2', 'baseline'] },
  { folder: 'build-tsan', sanitizers: 'thread', kernels: [''] },
];

main(async () => {
  for (const { folder, sanitizers, kernels } of builds) {
    await buildWithCmake(folder, process.arch, {
      CMAKE_BUILD_TYPE: 'None',
      GENSVM_PCP_SANITIZE: sanitizers,
    });
    for (const GENSVM_PCP_SIMD of kernels) {
      const env = { ...process.env, GENSVM_PCP_SIMD, TSAN_OPTIONS: 'halt_on_error=1' };
      await run(path.join(root, folder, 'native_test'), process.argv.slice(2), { env });
    }
  }
});
