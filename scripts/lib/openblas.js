// Finds an OpenBLAS that is safe to call from several threads at once.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { hasApt, hostArchitecture, unpackPackages } = require('./debian');
const { announce, root, outputOf } = require('./shell');

const debianPackage = 'libopenblas-pthread-dev';

/** @type {Record<string, string | undefined>} */
const debianArchitectures = { 'x86_64-linux-gnu': 'amd64', 'aarch64-linux-gnu': 'arm64' };

const howToInstall = `OpenBLAS (its pthread build, with LAPACK) was not found. Install it:
  Debian, Ubuntu  apt-get install ${debianPackage}
  Fedora, RHEL    dnf install openblas-devel openblas-static
  Alpine          apk add openblas-dev openblas-static
  macOS           brew install openblas
  Windows         unpack an x64 release of OpenBLAS, and name its lib\\libopenblas.lib as below
or set GENSVM_PCP_OPENBLAS to the path of the library file.`;

/**
 * @param {string} compiler A command line, such as "ccache c++".
 * @param {string[]} args
 * @returns {string | null}
 */
function askCompiler(compiler, args) {
  const [program, ...leading] = fs.existsSync(compiler) ? [compiler] : compiler.split(/\s+/);
  return outputOf(program, [...leading, ...args]);
}

/**
 * @param {string} compiler
 * @param {string} name
 * @returns {string[]} The library's path, if the compiler can find it.
 */
function onLinkerPath(compiler, name) {
  const file = askCompiler(compiler, [`-print-file-name=${name}`]) ?? '';
  return path.isAbsolute(file) ? [path.normalize(file)] : [];
}

/**
 * The file name does not tell the pthread build from the serial or OpenMP one, so this runs it.
 * @param {string} compiler
 * @param {string} library
 * @returns {boolean}
 */
function isPthreadBuildWithLapack(compiler, library) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'gensvm-pcp-probe-'));
  const [source, program] = [path.join(scratch, 'probe.cc'), path.join(scratch, 'probe')];
  fs.writeFileSync(
    source,
    `extern "C" { int openblas_get_parallel(); void dsterf_(); }
     void (*volatile lapack)() = dsterf_;
     int main() { return openblas_get_parallel() == 1 ? 0 : 1; }`,
  );
  const link = [library, '-pthread', `-Wl,-rpath,${path.dirname(library)}`];
  const built = askCompiler(compiler, [source, '-o', program, ...link]) !== null;
  const suitable = built && outputOf(program, []) !== null;
  fs.rmSync(scratch, { recursive: true });
  return suitable;
}

/**
 * Debian's archive for the compiler's target: the installed one, or else one unpacked in .deps/.
 * @param {string} compiler
 * @returns {Promise<{ archive: string, copyright: string }>}
 */
async function debianOpenBlas(compiler) {
  const triplet = askCompiler(compiler, ['-print-multiarch']);
  if (!triplet)
    throw new Error(`The compiler "${compiler}" does not run: apt-get install g++ make`);
  /** @type {(prefix: string) => { archive: string, copyright: string }} */
  const below = (prefix) => ({
    archive: path.join(prefix, 'usr/lib', triplet, 'openblas-pthread/libopenblas.a'),
    copyright: path.join(prefix, 'usr/share/doc', debianPackage, 'copyright'),
  });
  const unpacked = path.join(root, '.deps', triplet);
  const found = ['/', unpacked].map(below).find(({ archive }) => fs.existsSync(archive));
  if (found) return found;

  announce(`Unpacking ${debianPackage} into ${unpacked}`);
  const architecture = debianArchitectures[triplet] ?? hostArchitecture();
  await unpackPackages([debianPackage], architecture, unpacked).catch((error) => {
    throw new Error(`${error.message}\n${howToInstall}`);
  });
  return below(unpacked);
}

/**
 * @param {string} compiler
 * @returns {Promise<string | undefined>}
 */
async function findLibrary(compiler) {
  const named = process.env.GENSVM_PCP_OPENBLAS;
  if (named) {
    if (!fs.existsSync(named)) throw new Error(`GENSVM_PCP_OPENBLAS is ${named}: no such file`);
    return path.resolve(named);
  }
  if (process.platform === 'win32') return undefined;
  if (process.platform === 'darwin') {
    return ['/opt/homebrew/opt/openblas', '/usr/local/opt/openblas', '/opt/local']
      .map((prefix) => `${prefix}/lib/libopenblas.dylib`)
      .find((file) => fs.existsSync(file));
  }
  if (hasApt()) return (await debianOpenBlas(compiler)).archive;
  return ['libopenblasp.a', 'libopenblas.a', 'libopenblasp.so', 'libopenblas.so']
    .flatMap((name) => onLinkerPath(compiler, name))
    .find((file) => isPthreadBuildWithLapack(compiler, file));
}

/**
 * What to link, the library itself first. An archive is preferred, so that a local build behaves
 * like the prebuilt one.
 * @param {string} [compiler]
 * @returns {Promise<{ libraries: string[], isStatic: boolean }>}
 */
async function findOpenBlas(compiler = process.env.CXX || 'c++') {
  const library = await findLibrary(compiler);
  if (!library) throw new Error(howToInstall);
  if (process.platform === 'win32') return { libraries: [library], isStatic: false };
  if (process.platform !== 'linux' || !library.endsWith('.a')) {
    return { libraries: [library, `-Wl,-rpath,${path.dirname(library)}`], isStatic: false };
  }
  // Other LAPACK releases may need more of the Fortran runtime than static_blas.cc supplies.
  const fortran = onLinkerPath(compiler, 'libgfortran.so.5');
  return { libraries: [library, '-Wl,--as-needed', ...fortran], isStatic: true };
}

module.exports = { debianOpenBlas, findOpenBlas };
