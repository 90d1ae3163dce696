const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { findOpenBlas } = require('../../scripts/lib/openblas');
const { addonSources } = require('../../scripts/lib/sources');

const root = path.resolve(__dirname, '..', '..');
const objects = path.join(root, 'build/Release/obj.target/gensvm_pcp');

const gypBuild = {
  met: process.platform === 'linux' && fs.existsSync(objects),
  reason: 'there is no node-gyp build for Linux',
};

/** Links the local build again, with a dgemm that gets one entry wrong. */
async function linkWithFaultyBlas(addon) {
  const { libraries, isStatic } = await findOpenBlas();
  execFileSync('c++', [
    ...['-shared', '-fPIC', '-o', addon, path.join(__dirname, 'faulty_dgemm.cc')],
    ...addonSources().map((source) => path.join(objects, source.replace(/\.cc$/, '.o'))),
    ...['-Wl,--wrap=dgemm_', `-Wl,--version-script=${root}/src/exports.map`],
    ...(isStatic ? ['-Wl,--wrap=getenv,--wrap=dgemv_'] : []),
    ...libraries,
  ]);
}

module.exports = { gypBuild, linkWithFaultyBlas, root };
