const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const ROOT = path.resolve(__dirname, '..', '..');

/**
 * The folder of an earlier commit, built beside this tree. A folder that exists stands for itself.
 * @param {string} commitOrFolder
 * @returns {string}
 */
function earlierBuild(commitOrFolder) {
  if (fs.existsSync(path.join(commitOrFolder, 'dist'))) return path.resolve(commitOrFolder);
  /** @type {(...words: string[]) => Buffer} */
  const git = (...words) => execFileSync('git', words, { cwd: ROOT, maxBuffer: 2 ** 30 });
  const commit = git('rev-parse', '--short', '--verify', `${commitOrFolder}^{commit}`).toString();
  const folder = path.join(ROOT, `build-${commit.trim()}`);
  if (!fs.existsSync(path.join(folder, 'package.json'))) {
    fs.mkdirSync(folder, { recursive: true });
    execFileSync('tar', ['-x', '-C', folder], { input: git('archive', commit.trim()) });
  }
  console.log(`Building ${commitOrFolder} in ${folder}`);
  execFileSync(process.execPath, ['scripts/build.js'], { cwd: folder, stdio: 'pipe' });
  return folder;
}

/** The commit or folder that `--against=` names, or else the last release. */
const baseline = () =>
  process.argv.find((word) => word.startsWith('--against='))?.split('=')[1] ?? 'e72f115';

module.exports = { baseline, earlierBuild, ROOT };
