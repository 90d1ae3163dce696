const fs = require('node:fs');
const path = require('node:path');
const { findOpenBlas } = require('./openblas');
const { root, runTool, outputOf } = require('./shell');
const { addonSources, nativeFiles } = require('./sources');
const { whenChanged } = require('./stamp');

/** @returns {string[]} Points node-gyp at the headers beside this Node, which saves a download. */
function localHeaders() {
  const prefix = path.resolve(process.execPath, '..', '..');
  const present = fs.existsSync(path.join(prefix, 'include', 'node', 'common.gypi'));
  return present && !process.env.npm_config_nodedir ? [`--nodedir=${prefix}`] : [];
}

/**
 * Brings build/Release/gensvm_pcp.node up to date.
 * @returns {Promise<void>}
 */
async function buildAddon() {
  const env = { ...process.env };
  if (!env.CXX && process.platform !== 'win32' && outputOf('ccache', ['--version'])) {
    env.CXX = 'ccache c++';
  }
  /** @type {(args: string[]) => Promise<void>} */
  const gyp = (args) => runTool('node-gyp', 'node-gyp', [...args, '--loglevel=silent'], { env });

  const settings = [root, addonSources(), findOpenBlas(), env.CXX, env.CXXFLAGS, env.LDFLAGS];
  await whenChanged('build/.configured', { files: ['binding.gyp'], settings }, () =>
    gyp(['configure', ...localHeaders()]),
  );
  const files = ['binding.gyp', ...nativeFiles()];
  await whenChanged('build/Release/.built', { files, settings }, () =>
    gyp(['build', '--jobs=max']),
  );
}

module.exports = { buildAddon };
