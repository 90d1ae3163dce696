const fs = require('node:fs');
const path = require('node:path');
const { root } = require('./shell');

/**
 * The files below a folder of the project, sorted, as paths from its root with forward slashes.
 * @param {string} folder
 * @param {RegExp} [pattern]
 * @returns {string[]}
 */
function filesIn(folder, pattern = /./) {
  if (!fs.existsSync(path.join(root, folder))) return [];
  return fs
    .readdirSync(path.join(root, folder), { withFileTypes: true })
    .flatMap((entry) => {
      const file = `${folder}/${entry.name}`;
      if (entry.isDirectory()) return filesIn(file, pattern);
      return pattern.test(file) ? [file] : [];
    })
    .sort();
}

/** @returns {string[]} Every C++ source and header. */
function nativeFiles() {
  return ['native', 'src'].flatMap((folder) => filesIn(folder, /\.(cc|h|inc)$/));
}

/**
 * What the addon is compiled from.
 * @param {'openblas' | 'portable'} [blas] The library under the solvers.
 * @returns {string[]}
 */
function addonSources(blas = 'openblas') {
  const other = blas === 'openblas' ? 'native/linalg/portable/' : 'native/linalg/library/openblas';
  return nativeFiles().filter(
    (file) => file.endsWith('.cc') && !file.startsWith('native/test/') && !file.startsWith(other),
  );
}

/**
 * What the native test program is compiled from: nothing that needs Node.
 * @param {'openblas' | 'portable'} [blas]
 * @returns {string[]}
 */
function testSources(blas) {
  const shared = addonSources(blas).filter((file) => /^(native\/|src\/thread_pool)/.test(file));
  return [...shared, ...filesIn('native/test', /\.cc$/)];
}

// Nothing here may reorder a sum or tie the binary to this processor.
const compilerFlags = ['-O3', '-fno-math-errno', '-ffp-contract=fast', '-Wall', '-Wextra'];

module.exports = { compilerFlags, filesIn, nativeFiles, addonSources, testSources };
