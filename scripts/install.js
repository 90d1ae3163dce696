// The package's install script. It does nothing where the prebuilt addon loads.
const fs = require('node:fs');
const path = require('node:path');
const { buildAddon } = require('./lib/addon');
const { main, outputOf, root } = require('./lib/shell');

/**
 * Tried for real, by the package's own loader, in a process of its own.
 * @param {'native' | 'wasm'} backend
 * @returns {boolean}
 */
function prebuiltLoads(backend) {
  const script = `delete process.env.GENSVM_PCP_ADDON;
    process.env.GENSVM_PCP_BACKEND = '${backend}';
    require(process.argv[1]).buildInfo().prebuilt`;
  return outputOf(process.execPath, ['-p', script, root]) === 'true';
}

main(async () => {
  // npm installs a git dependency twice: first in a clone, of which it keeps only what it packs.
  const isThrowawayClone = process.env._PACOTE_NO_PREPARE_ && fs.existsSync(path.join(root, 'lib'));
  if (isThrowawayClone) return;
  const mustBuild = process.env.npm_config_build_from_source === 'true';
  if (!mustBuild && prebuiltLoads('native')) return;
  console.error('Building gensvm-pcp from source. docs/install.md lists what that needs.');
  try {
    await buildAddon();
  } catch (error) {
    if (mustBuild || !prebuiltLoads('wasm')) throw error;
    console.error(
      `${/** @type {Error} */ (error).message}\ngensvm-pcp will run on WebAssembly instead.`,
    );
  }
});
