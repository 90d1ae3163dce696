// Builds prebuilds/linux-<arch>/gensvm_pcp.node, which needs nothing but glibc and libgcc_s.
//   --arch x64|arm64   what to build for; this machine's by default
//   --pack             this machine's and every other that is there, so that none is packed stale
const fs = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { buildWithCmake, compilerFor } = require('./lib/cmake');
const { hasApt } = require('./lib/debian');
const { installDependencies } = require('./lib/dependencies');
const { thirdPartyNotices } = require('./lib/notices');
const { oldGlibcShim, oldestGlibc, tooNewSymbols } = require('./lib/old-glibc');
const { debianOpenBlas } = require('./lib/openblas');
const { main, outputOf, root } = require('./lib/shell');

const prebuilds = path.join(root, 'prebuilds');

/**
 * @param {string} binary
 * @returns {void}
 */
function checkPortable(binary) {
  const foreign = [...(outputOf('readelf', ['-d', binary]) ?? '').matchAll(/NEEDED.*\[(.+)\]/g)]
    .map(([, library]) => library)
    .filter((library) => !/^(libc|libm|libpthread|libgcc_s|ld-linux.*)\.so/.test(library));
  if (foreign.length > 0) throw new Error(`${binary} must not need ${foreign.join(', ')}`);

  const tooNew = tooNewSymbols(binary);
  if (tooNew.length > 0) {
    console.error(
      `Warning: this binary will not load on glibc ${oldestGlibc}, because of ` +
        `${tooNew.join(', ')}. See scripts/lib/old-glibc.js.`,
    );
  }
}

/**
 * @param {string} arch
 * @returns {Promise<void>}
 */
async function prebuild(arch) {
  const { copyright } = await debianOpenBlas(compilerFor(arch));
  const folder = path.join(root, `build-prebuild-${arch}`);
  const shim = oldGlibcShim(arch);
  const shimFile = path.join(folder, 'old_glibc.cc');
  fs.mkdirSync(folder, { recursive: true });
  if (!fs.existsSync(shimFile) || fs.readFileSync(shimFile, 'utf8') !== shim.source) {
    fs.writeFileSync(shimFile, shim.source);
  }

  const linkerFlags = ['-static-libstdc++', '-s', '-Wl,--gc-sections', ...shim.linkerFlags];
  await buildWithCmake(folder, arch, {
    CMAKE_JS_INC: ['node-api-headers/include', 'node-addon-api']
      .map((headers) => path.join(root, 'node_modules', headers))
      .join(';'),
    CMAKE_SHARED_LINKER_FLAGS: linkerFlags.join(' '),
    GENSVM_PCP_EXTRA_SOURCES: shimFile,
  });
  const built = path.join(folder, 'gensvm_pcp.node');
  checkPortable(built);

  const notices = await thirdPartyNotices(copyright);
  const destination = path.join(prebuilds, `linux-${arch}`);
  // Removed rather than overwritten, which would crash a process that has it loaded.
  fs.rmSync(destination, { recursive: true, force: true });
  fs.mkdirSync(destination, { recursive: true });
  fs.copyFileSync(built, path.join(destination, 'gensvm_pcp.node'));
  fs.writeFileSync(path.join(destination, 'NOTICES.txt'), notices);
  console.error(`Built ${path.relative(root, destination)}`);
}

/**
 * npm also runs a script named "prebuild" before every `npm run build`, in just the same
 * environment. Only npm's own command line tells the two apart.
 * @returns {boolean}
 */
function isHookOfBuild() {
  if (process.env.npm_lifecycle_event !== 'prebuild' || process.argv.length > 2) return false;
  try {
    // npm is the parent, or the parent of a shell.
    const status = fs.readFileSync(`/proc/${process.ppid}/status`, 'utf8');
    return ![process.ppid, status.match(/PPid:\s*(\d+)/)?.[1]].some((pid) =>
      fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').split(/[\0 ]/).includes('prebuild'),
    );
  } catch {
    return true;
  }
}

main(async () => {
  if (isHookOfBuild()) return;
  const { values } = parseArgs({
    options: { arch: { type: 'string' }, pack: { type: 'boolean' } },
  });
  const present = values.pack && fs.existsSync(prebuilds) ? fs.readdirSync(prebuilds) : [];
  if (!hasApt()) {
    const reason = 'Prebuilt binaries are made on Debian or Ubuntu.';
    // Yarn and pnpm pack a git dependency on the user's machine, whatever that is.
    if (!values.pack || present.length > 0) throw new Error(reason);
    console.error(`${reason} This tarball will build from source when it is installed.`);
    return;
  }
  await installDependencies();
  const others = present.map((name) => name.replace('linux-', ''));
  for (const arch of new Set([values.arch ?? process.arch, ...others])) await prebuild(arch);
});
