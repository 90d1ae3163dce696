const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { announce, fillFolder, root } = require('../lib/shell');
const { buildLinux } = require('./linux');
const { buildWasm } = require('./wasm');
const { buildMacOs, buildMusl, buildWindows } = require('./zig');

/**
 * Leaves a binary in `folder`, and resolves to the notices of what that contains.
 * @typedef {(folder: string, scratch: string) => Promise<string>} Builder
 */

/** @type {Record<string, Builder | undefined>} By the folder in which lib/native looks for each. */
const builders = {
  'linux-x64': buildLinux('x64'),
  'linux-arm64': buildLinux('arm64'),
  'linuxmusl-x64': buildMusl,
  'win32-x64': buildWindows,
  'darwin-arm64': buildMacOs('arm64'),
  'darwin-x64': buildMacOs('x86_64'),
  wasm32: buildWasm,
};
const targets = Object.keys(builders);

/** @param {string} target */
const folderOf = (target) => path.join(root, 'prebuilds', target);

/** @returns {string[]} */
const builtTargets = () => targets.filter((target) => fs.existsSync(folderOf(target)));

/**
 * @param {string} target
 * @returns {Promise<void>}
 */
async function buildTarget(target) {
  const build = builders[target];
  if (!build) throw new Error(`The target must be one of ${targets.join(', ')}, but is ${target}`);
  announce(`Building prebuilds/${target}`);
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'gensvm-pcp-link-'));
  try {
    await fillFolder(folderOf(target), async (folder) => {
      fs.writeFileSync(path.join(folder, 'NOTICES.txt'), await build(folder, scratch));
    });
  } finally {
    fs.rmSync(scratch, { recursive: true });
  }
}

module.exports = { buildTarget, builtTargets, targets };
