const fs = require('node:fs');
const path = require('node:path');
const { hostArchitecture, unpackPackages } = require('../lib/debian');
const { root } = require('../lib/shell');
const { lapackSources } = require('./lapack');

const openBlasSummary = `gensvm_pcp.node contains the following software besides gensvm-pcp itself.

OpenBLAS and LAPACK, as Debian or Ubuntu build them
  BSD and similar licences, which allow distribution in binary form with the notices below.
node-addon-api
  The MIT licence, below.
Parts of GCC's libstdc++ and libgcc
  GPL version 3 with the GCC Runtime Library Exception 3.1, which allows a program compiled by
  GCC to be distributed under terms of its own: https://www.gnu.org/licenses/gcc-exception-3.1.html

It contains nothing of libgfortran or libquadmath.`;

/**
 * Debian builds LAPACK into OpenBLAS from another source package, whose notice it leaves there.
 * @returns {Promise<string>}
 */
async function lapackCopyright() {
  const unpacked = path.join(root, '.deps', 'lapack');
  const file = path.join(unpacked, 'usr/share/doc/liblapack3/copyright');
  if (!fs.existsSync(file)) await unpackPackages(['liblapack3'], hostArchitecture(), unpacked);
  return file;
}

/**
 * @param {string} summary
 * @param {Record<string, string>} licences The file of each, besides that of node-addon-api.
 * @returns {string}
 */
function notices(summary, licences) {
  const texts = Object.entries({
    ...licences,
    'node-addon-api': 'node_modules/node-addon-api/LICENSE.md',
  }).map(
    ([name, file]) => `===== ${name} =====\n\n${fs.readFileSync(path.resolve(root, file), 'utf8')}`,
  );
  return [summary, ...texts].join('\n\n');
}

/**
 * The notices of a binary on OpenBLAS, from the packages that it was built from.
 * @param {string} copyright The path of the Debian package's copyright file.
 * @returns {Promise<string>}
 */
async function openBlasNotices(copyright) {
  return notices(openBlasSummary, { OpenBLAS: copyright, LAPACK: await lapackCopyright() });
}

/**
 * The notices of a binary on the translated LAPACK.
 * @param {Record<string, string>} runtime The licence file of each part that its toolchain adds.
 * @returns {Promise<string>}
 */
async function portableNotices(runtime) {
  const summary = 'This binary contains parts of the following software besides gensvm-pcp itself.';
  return notices(summary, { LAPACK: path.join(await lapackSources(), 'LICENSE'), ...runtime });
}

module.exports = { openBlasNotices, portableNotices };
