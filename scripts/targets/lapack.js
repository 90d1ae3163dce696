// The reference LAPACK as one C file, for the targets that have no OpenBLAS to link. It holds what
// library/fortran.h declares and all that those routines call, except what portable/ defines.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { hostArchitecture, unpackPackages, unpackSource } = require('../lib/debian');
const { announce, root } = require('../lib/shell');
const { filesIn } = require('../lib/sources');
const { cache } = require('./toolchains');

/** Debian 12's. Later releases use more of Fortran 90 than `asFortran77` rewrites. */
const VERSION = '3.11.0';

const sources = path.join(cache, `lapack-${VERSION}`);
const translator = path.join(cache, 'f2c');

/** @returns {Promise<string>} The folder of LAPACK's sources, fetched on first use. */
async function lapackSources() {
  if (fs.existsSync(sources)) return sources;
  announce(`Unpacking the sources of LAPACK ${VERSION} into ${sources}`);
  await unpackSource('lapack', sources, VERSION);
  return sources;
}

/**
 * @param {string[]} files
 * @returns {string[]} The Fortran routines that these C++ files declare or define.
 */
function routinesIn(files) {
  const text = files.map((file) => fs.readFileSync(path.join(root, file), 'utf8')).join('\n');
  return [...text.matchAll(/^(?:void|int|double) (\w+?)__?\(/gm)].map(([, name]) => name);
}

/**
 * Drops the comments, and rewrites the few newer constructs that f2c does not know.
 * @param {string} source
 * @returns {string}
 */
function asFortran77(source) {
  let label = 9000;
  return source
    .replace(/^[*!].*\n/gm, '')
    .replace(/, INTENT\(IN\) ::/g, '')
    .replace(/\bEXIT\n( +END DO\n)/g, (_, end) => `GO TO ${++label}\n${end} ${label} CONTINUE\n`)
    .replace(/(INTRINSIC .*), MAXLOC/, '$1\n      INTEGER MAXLOC\n      EXTERNAL MAXLOC')
    .replaceAll('MAXLOC( WORK( (N+J):(2*N) ), 1 )', 'MAXLOC( N-J+1, WORK( N+J ) )');
}

/** @returns {string} The Fortran of every routine that is needed. */
function gatherFortran() {
  const ours = routinesIn(filesIn('native/linalg/portable', /\.cc$/));
  const names = new Set(routinesIn(['native/linalg/library/fortran.h']));
  let gathered = '';
  for (const name of names) {
    const file = ['SRC', 'BLAS/SRC']
      .map((folder) => path.join(sources, folder, `${name}.f`))
      .find((candidate) => fs.existsSync(candidate));
    if (!file || ours.includes(name)) continue;
    const fortran = asFortran77(fs.readFileSync(file, 'utf8'));
    gathered += fortran;
    for (const [, called] of fortran.matchAll(/(\w+) *\(/g)) names.add(called.toLowerCase());
  }
  return gathered;
}

/** @returns {Promise<string>} The path of the C file. */
async function translateLapack() {
  await lapackSources();
  if (!fs.existsSync(translator)) await unpackPackages(['f2c'], hostArchitecture(), translator);
  // -a keeps local variables on the stack, as threads need.
  const translated = execFileSync(path.join(translator, 'usr/bin/f2c'), ['-a', '-A', '-w'], {
    input: gatherFortran(),
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: 2 ** 26,
  });
  // f2c's subroutines return an int. Ours are declared void, and WebAssembly minds the difference.
  const c = translated
    .replace(/^\/\* Subroutine \*\/ int [^]*?^\} \/\* \w+ \*\/$/gm, (body) =>
      body.replaceAll('return 0;', 'return;'),
    )
    .replaceAll('/* Subroutine */ int', 'void');
  const file = path.join(root, '.deps', 'lapack.c');
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, c);
  return file;
}

module.exports = { lapackSources, lapackVersion: VERSION, translateLapack };
