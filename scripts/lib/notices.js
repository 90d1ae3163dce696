const fs = require('node:fs');
const path = require('node:path');
const { unpackPackages } = require('./debian');
const { outputOf, root } = require('./shell');

const summary = `gensvm_pcp.node contains the following software besides gensvm-pcp itself.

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
  if (!fs.existsSync(file)) {
    const architecture = String(outputOf('dpkg', ['--print-architecture']));
    await unpackPackages(['liblapack3'], architecture, unpacked);
  }
  return file;
}

/**
 * The notices that go with a prebuilt addon, from the packages that it was built from.
 * @param {string} openBlasCopyright The path of the Debian package's copyright file.
 * @returns {Promise<string>}
 */
async function thirdPartyNotices(openBlasCopyright) {
  const licences = [
    ['OpenBLAS', openBlasCopyright],
    ['LAPACK', await lapackCopyright()],
    ['node-addon-api', path.join(root, 'node_modules', 'node-addon-api', 'LICENSE.md')],
  ].map(([name, file]) => `===== ${name} =====\n\n${fs.readFileSync(file, 'utf8')}`);
  return [summary, ...licences].join('\n\n');
}

module.exports = { thirdPartyNotices };
