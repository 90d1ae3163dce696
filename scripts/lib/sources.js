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

/** @returns {string[]} What the addon is compiled from. */
function addonSources() {
  return nativeFiles().filter((file) => file.endsWith('.cc') && !file.startsWith('native/test/'));
}

/** @returns {string[]} What the native test program is compiled from: nothing that needs Node. */
function testSources() {
  return nativeFiles().filter((file) => /^(native\/.*|src\/thread_pool)\.cc$/.test(file));
}

module.exports = { filesIn, nativeFiles, addonSources, testSources };
