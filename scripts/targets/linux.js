// Linux with glibc, on Debian's OpenBLAS. The binary needs nothing but glibc and libgcc_s.
const fs = require('node:fs');
const path = require('node:path');
const { buildWithCmake, compilerFor } = require('../lib/cmake');
const { debianOpenBlas } = require('../lib/openblas');
const { outputOf, root } = require('../lib/shell');
const { openBlasNotices } = require('./notices');
const { oldGlibcShim, oldestGlibc, tooNewSymbols } = require('./old-glibc');

/** OpenBLAS's kernels for processors from before 2016 are half of its size. Those on the left serve them too. */
const STAND_INS = {
  PRESCOTT: [
    'ATOM',
    'BARCELONA',
    'BOBCAT',
    'CORE2',
    'DUNNINGTON',
    'NANO',
    'OPTERON',
    'OPTERON_SSE3',
    'PENRYN',
  ],
  SANDYBRIDGE: ['BULLDOZER', 'EXCAVATOR', 'PILEDRIVER', 'STEAMROLLER'],
};
const withoutOldKernels = Object.entries(STAND_INS).flatMap(([kept, others]) =>
  others.map((other) => `-Wl,--defsym=gotoblas_${other}=gotoblas_${kept}`),
);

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
        `${tooNew.join(', ')}. See scripts/targets/old-glibc.js.`,
    );
  }
}

/**
 * @param {string} arch
 * @returns {import('./index').Builder}
 */
const buildLinux = (arch) => async (destination) => {
  const { copyright } = await debianOpenBlas(compilerFor(arch));
  const folder = path.join(root, `build-prebuild-${arch}`);
  const shim = oldGlibcShim(arch);
  const shimFile = path.join(folder, 'old_glibc.cc');
  fs.mkdirSync(folder, { recursive: true });
  if (!fs.existsSync(shimFile) || fs.readFileSync(shimFile, 'utf8') !== shim.source) {
    fs.writeFileSync(shimFile, shim.source);
  }

  const linkerFlags = ['-static-libstdc++', '-s', '-Wl,--gc-sections', ...shim.linkerFlags];
  if (arch === 'x64') linkerFlags.push(...withoutOldKernels);
  await buildWithCmake(folder, arch, {
    CMAKE_JS_INC: ['node-api-headers/include', 'node-addon-api']
      .map((headers) => path.join(root, 'node_modules', headers))
      .join(';'),
    CMAKE_SHARED_LINKER_FLAGS: linkerFlags.join(' '),
    GENSVM_PCP_EXTRA_SOURCES: shimFile,
  });
  const built = path.join(folder, 'gensvm_pcp.node');
  checkPortable(built);

  fs.copyFileSync(built, path.join(destination, 'gensvm_pcp.node'));
  return openBlasNotices(copyright);
};

module.exports = { buildLinux };
