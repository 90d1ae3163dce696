const fs = require('node:fs');
const path = require('node:path');
const { outputOf } = require('./shell');

/**
 * How to link OpenBLAS.
 * @returns {{ libraries: string[], defines: string[] }}
 */
function findOpenBlas() {
  const triplet = outputOf('c++', ['-print-multiarch']);
  const archive = `/usr/lib/${triplet}/openblas-pthread/libopenblas.a`;
  if (!fs.existsSync(archive)) throw new Error('Install libopenblas-pthread-dev.');
  const fortran = outputOf('c++', ['-print-file-name=libgfortran.a']) ?? '';
  return {
    libraries: [
      archive,
      path.isAbsolute(fortran) ? fortran : '-l:libgfortran.so.5',
      '-Wl,--wrap=getenv',
    ],
    defines: ['GENSVM_PCP_STATIC_BLAS'],
  };
}

module.exports = { findOpenBlas };
