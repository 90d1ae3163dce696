const fs = require('node:fs');
const path = require('node:path');
const { announce, root, run } = require('./shell');

/**
 * @param {string} file
 * @returns {{ version?: string, packages?: Record<string, { version: string, optional?: boolean }> }}
 */
function readJson(file) {
  const location = path.join(root, file);
  return fs.existsSync(location) ? JSON.parse(fs.readFileSync(location, 'utf8')) : {};
}

/**
 * Installs the locked npm packages, unless they are all there.
 * @returns {Promise<void>}
 */
async function installDependencies() {
  const locked = Object.entries(readJson('package-lock.json').packages ?? {});
  const installed = locked.every(
    ([folder, { version, optional }]) =>
      folder === '' || optional || readJson(`${folder}/package.json`).version === version,
  );
  if (installed) return;
  announce('Installing the npm packages');
  const command = fs.existsSync(path.join(root, 'node_modules')) ? 'install' : 'ci';
  await run('npm', [command, '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], {
    quiet: true,
    shell: process.platform === 'win32',
  });
}

module.exports = { installDependencies };
