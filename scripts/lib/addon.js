const fs = require('node:fs');
const path = require('node:path');
const { findOpenBlas } = require('./openblas');
const { announce, root, run, outputOf } = require('./shell');
const { addonSources, filesIn } = require('./sources');
const { whenChanged } = require('./stamp');

const localAddon = 'build/Release/gensvm_pcp.node';

/** @returns {string[]} Points node-gyp at the headers beside this Node, which saves a download. */
function localHeaders() {
  const prefix = path.resolve(process.execPath, '..', '..');
  const present = fs.existsSync(path.join(prefix, 'include', 'node', 'common.gypi'));
  return present && !process.env.npm_config_nodedir ? [`--nodedir=${prefix}`] : [];
}

/** @returns {string} The checkout's node-gyp, or in an installed package, the package manager's. */
function findNodeGyp() {
  const script = 'node_modules/node-gyp/bin/node-gyp.js';
  const nodeFolder = path.dirname(process.execPath);
  const found = [
    path.join(root, script),
    process.env.npm_config_node_gyp,
    path.join(nodeFolder, '../lib/node_modules/npm', script),
    path.join(nodeFolder, 'node_modules/npm', script),
  ].find((file) => file?.endsWith('.js') && fs.existsSync(file));
  if (!found) throw new Error('node-gyp was not found: run `npm rebuild gensvm-pcp`');
  return found;
}

/**
 * Brings the local addon up to date.
 * @returns {Promise<void>}
 */
async function buildAddon() {
  const env = { ...process.env };
  if (!env.CXX && process.platform !== 'win32' && outputOf('ccache', ['--version'])) {
    env.CXX = 'ccache c++';
  }
  /** @type {(args: string[]) => Promise<void>} */
  const gyp = (args) =>
    run(process.execPath, [findNodeGyp(), ...args, '--loglevel=warn'], { env, quiet: true });

  const blas = await findOpenBlas();
  const settings = [root, addonSources(), blas, env.CXX, env.CXXFLAGS, env.LDFLAGS];
  const recipe = ['binding.gyp', 'scripts/native-config.js'];
  await whenChanged(
    'build/.configured',
    { files: recipe, settings, outputs: ['build/config.gypi'] },
    () => gyp(['configure', ...localHeaders()]),
  );
  const files = [...recipe, ...filesIn('native'), ...filesIn('src')];
  await whenChanged('build/Release/.built', { files, settings, outputs: [localAddon] }, () => {
    announce('Compiling the native addon, which takes a few minutes the first time');
    return gyp(['build', '--jobs=max']);
  });
}

module.exports = { buildAddon };
