const fs = require('node:fs');
const path = require('node:path');
const { announce, root, runTool } = require('./shell');
const { filesIn } = require('./sources');
const { whenChanged } = require('./stamp');
const { bundleVega } = require('./vega');

/**
 * tsc leaves the output of a deleted source behind, from where it would be published.
 * @returns {void}
 */
function removeOrphans() {
  for (const file of filesIn('dist', /\.(js|d\.ts)$/)) {
    const source = file.replace(/^dist/, 'lib').replace(/\.(js|d\.ts)$/, '.ts');
    if (!fs.existsSync(path.join(root, source))) fs.rmSync(path.join(root, file));
  }
}

/**
 * Brings dist/ up to date with lib/.
 * @returns {Promise<void>}
 */
function buildLibrary() {
  const files = ['tsconfig.json', 'package.json', 'scripts/lib/vega.js', ...filesIn('lib')];
  return whenChanged('dist/.built', { files, outputs: [] }, async () => {
    announce('Compiling the TypeScript');
    removeOrphans();
    await runTool('typescript', 'tsc', [], { quiet: true });
    await bundleVega();
  });
}

module.exports = { buildLibrary };
