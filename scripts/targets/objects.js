// Compiles the addon for a target. Objects are kept by their content, beside the toolchains, so
// only what changed is compiled again, in any clone.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { announce, root, run } = require('../lib/shell');
const { addonSources, compilerFlags } = require('../lib/sources');
const { lapackVersion, translateLapack } = require('./lapack');
const { cache } = require('./toolchains');

const INCLUDE_FOLDERS = ['native', 'src', 'native/linalg/portable'];
const HEADER_PACKAGES = ['node-addon-api', 'node-api-headers', 'emnapi'];

/**
 * @typedef {object} Compiler
 * @property {import('./toolchains').Toolchain} toolchain
 * @property {string[]} c The command for C.
 * @property {string[]} cxx The command for C++.
 * @property {string[]} flags For both.
 * @property {string} nodeHeaders
 */

/**
 * A source and every header of ours that it names, directly or not.
 * @param {string} source
 * @returns {Map<string, string>} The text of each.
 */
function withHeaders(source) {
  const files = new Set([source]);
  const texts = new Map();
  for (const file of files) {
    const text = fs.readFileSync(path.join(root, file), 'utf8');
    texts.set(file, text);
    for (const [, name] of text.matchAll(/^#[^"\n]*"([^"\n]+)"/gm)) {
      const header = [path.dirname(file), ...INCLUDE_FOLDERS]
        .map((folder) => path.join(folder, name))
        .find((candidate) => fs.existsSync(path.join(root, candidate)));
      if (header) files.add(header);
    }
  }
  return texts;
}

/**
 * @param {import('./toolchains').Toolchain} toolchain
 * @param {string[]} command
 * @param {string} source
 * @returns {{ object: string, compile(): Promise<void> }}
 */
function planObject(toolchain, [program, ...flags], source) {
  const versions = HEADER_PACKAGES.map(
    (name) =>
      JSON.parse(fs.readFileSync(path.join(root, 'node_modules', name, 'package.json'), 'utf8'))
        .version,
  );
  const digestNow = () => {
    const inputs = [toolchain.name, flags, versions, ...withHeaders(source)];
    return createHash('sha256').update(JSON.stringify(inputs)).digest('hex');
  };
  const digest = digestNow();
  const object = path.join(cache, 'objects', `${path.parse(source).name}-${digest.slice(0, 24)}.o`);
  const compile = async () => {
    const unfinished = `${object}.${process.pid}.o`;
    await run(program, [...flags, '-c', source, '-o', unfinished], {
      env: toolchain.env,
      quiet: true,
    });
    if (digestNow() === digest) return fs.renameSync(unfinished, object);
    fs.rmSync(unfinished);
    throw new Error(`${source} changed during the build; run it again`);
  };
  return { object, compile };
}

/**
 * @param {Compiler} compiler
 * @param {string[]} [sources]
 * @returns {Promise<string[]>} The objects, LAPACK's among them.
 */
async function compileAddon(
  { toolchain, c, cxx, flags, nodeHeaders },
  sources = addonSources('portable'),
) {
  const common = [...flags, '-fvisibility=hidden', '-ffunction-sections', '-fdata-sections'];
  common.push(...INCLUDE_FOLDERS.map((folder) => `-I${folder}`));
  // LAPACK's rounding is to be as written, and a cancelled fit unwinds through it.
  const forLapack = [
    ...c,
    ...common,
    '-O2',
    '-ffp-contract=off',
    '-fno-math-errno',
    '-funwind-tables',
    '-w',
  ];
  const forAddon = [
    ...[...cxx, ...common, ...compilerFlags, '-std=gnu++17', '-Werror'],
    ...['-isystem', nodeHeaders, '-isystem', 'node_modules/node-addon-api'],
    ...['-DNAPI_VERSION=8', '-DNAPI_CPP_EXCEPTIONS', '-DNODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS'],
    `-DGENSVM_PCP_LAPACK_VERSION="${lapackVersion}"`,
  ];
  const plans = [
    planObject(toolchain, forLapack, path.relative(root, await translateLapack())),
    ...sources.map((source) => planObject(toolchain, forAddon, source)),
  ];

  const missing = plans.filter(({ object }) => !fs.existsSync(object));
  if (missing.length > 0) announce(`Compiling ${missing.length} of ${plans.length} files`);
  fs.mkdirSync(path.join(cache, 'objects'), { recursive: true });
  /** @type {string[]} */
  const failures = [];
  const work = async () => {
    for (let plan; (plan = missing.shift());) {
      await plan.compile().catch((error) => failures.push(error.message));
    }
  };
  await Promise.all(Array.from({ length: os.availableParallelism() }, work));
  if (failures.length > 0) throw new Error(failures.join('\n'));
  return plans.map(({ object }) => object);
}

module.exports = { compileAddon, withHeaders };
