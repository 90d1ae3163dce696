// Prints one of the lists that binding.gyp and CMakeLists.txt share, an item on each line.
// With --gyp, the items are written as gyp needs them.
const path = require('node:path');
const { findOpenBlas } = require('./lib/openblas');
const { main, root } = require('./lib/shell');
const { addonSources, compilerFlags, testSources } = require('./lib/sources');

/** @type {Record<string, () => string[] | Promise<string[]>>} */
const lists = {
  sources: addonSources,
  'test-sources': testSources,
  flags: () =>
    compilerFlags.map((flag) => (process.platform === 'win32' ? `/clang:${flag}` : flag)),
  'blas-libraries': async () => (await findOpenBlas()).libraries,
  'blas-linkage': async () => [(await findOpenBlas()).isStatic ? 'static' : 'shared'],
  'blas-dll': async () => {
    const [importLibrary] = (await findOpenBlas()).libraries;
    return [path.join(importLibrary, '..', '..', 'bin', 'libopenblas.dll')];
  },
};

/**
 * gyp splits at spaces, and its makefiles quote nothing, so files of the project are named from
 * build/, where the linker runs: the project's own path may have a space in it.
 * @param {string} item
 * @returns {string}
 */
function forGyp(item) {
  const inProject = process.platform !== 'win32' && item.startsWith(root + path.sep);
  return JSON.stringify(inProject ? path.relative(path.join(root, 'build'), item) : item);
}

main(async () => {
  const items = await lists[process.argv[2]]();
  const written = items.map((item) => item.replaceAll('\\', '/'));
  console.log((process.argv.includes('--gyp') ? written.map(forGyp) : written).join('\n'));
});
