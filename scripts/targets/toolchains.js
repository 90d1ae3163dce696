// The compilers of a release. They are kept outside the checkout, so that all clones share them.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { announce, outputOf, run } = require('../lib/shell');

const userCache = process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache');
const cache = path.resolve(
  process.env.GENSVM_PCP_TOOLCHAINS || path.join(userCache, 'gensvm-pcp-toolchains'),
);

const howToGetMicromamba = `micromamba was not found. It fetches the cross-compilers from conda-forge, and needs no root.
It is a single program: put it on PATH, or name it in MAMBA_EXE. To get it, see
  https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html
or, with conda at hand, run: conda install -c conda-forge micromamba`;

/** @typedef {{ name: string, folder: string, env: NodeJS.ProcessEnv }} Toolchain */

/**
 * The folder of a conda-forge package and all that it needs, installed on first use.
 * @param {string} name
 * @param {string} version
 * @param {string} [platform] As conda names it; this machine's by default.
 * @returns {Promise<string>}
 */
async function condaPackage(name, version, platform) {
  const folder = path.join(cache, [name, version, platform].filter(Boolean).join('-'));
  // An environment holds its own path, so it cannot be made elsewhere and moved into place.
  const finished = path.join(folder, '.installed');
  if (fs.existsSync(finished)) return folder;
  const micromamba = process.env.MAMBA_EXE || 'micromamba';
  if (outputOf(micromamba, ['--version']) === null) throw new Error(howToGetMicromamba);
  announce(`Installing ${name} ${version} into ${folder}`);
  fs.rmSync(folder, { recursive: true, force: true });
  const source = [
    '--override-channels',
    '-c',
    'conda-forge',
    ...(platform ? ['--platform', platform] : []),
  ];
  await run(micromamba, ['create', '-y', '-p', folder, ...source, `${name}=${version}`], {
    quiet: true,
  });
  fs.writeFileSync(finished, '');
  return folder;
}

/**
 * @param {string} name
 * @param {string} version
 * @param {NodeJS.ProcessEnv} [settings]
 * @returns {Promise<Toolchain>}
 */
async function toolchain(name, version, settings = {}) {
  const folder = await condaPackage(name, version);
  const PATH = [path.join(folder, 'bin'), process.env.PATH].join(path.delimiter);
  return { name: `${name}-${version}`, folder, env: { ...process.env, PATH, ...settings } };
}

const emscripten = () => toolchain('emscripten', '4.0.9');

function zig() {
  const runtimes = path.join(cache, 'zig-cache');
  return toolchain('zig', '0.15.2', {
    ZIG_GLOBAL_CACHE_DIR: runtimes,
    ZIG_LOCAL_CACHE_DIR: runtimes,
  });
}

module.exports = { cache, condaPackage, emscripten, zig };
