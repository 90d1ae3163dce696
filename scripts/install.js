// The package's install script. It does nothing where the prebuilt addon loads.
const fs = require('node:fs');
const path = require('node:path');
const { buildAddon } = require('./lib/addon');
const { main, outputOf, root } = require('./lib/shell');

/** @returns {boolean} Tried for real, in a process of its own: its name says nothing of the libc. */
function prebuiltLoads() {
  const file = path.join(root, `prebuilds/${process.platform}-${process.arch}/gensvm_pcp.node`);
  const load = ['-e', 'require(process.argv[1])', file];
  return fs.existsSync(file) && outputOf(process.execPath, load) !== null;
}

main(async () => {
  // npm installs a git dependency twice: first in a clone, of which it keeps only what it packs.
  const isThrowawayClone = process.env._PACOTE_NO_PREPARE_ && fs.existsSync(path.join(root, 'lib'));
  if (isThrowawayClone) return;
  if (process.env.npm_config_build_from_source !== 'true' && prebuiltLoads()) return;
  console.error('Building gensvm-pcp from source. docs/install.md lists what that needs.');
  await buildAddon();
});
