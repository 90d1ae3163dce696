const os = require('node:os');
const { outputOf, root, run } = require('./shell');

/** @type {Record<string, string | undefined>} The processors that we ship for, as GCC names them. */
const processors = { x64: 'x86_64', arm64: 'aarch64' };

/**
 * @param {string} arch As Node names it.
 * @returns {string}
 */
function compilerFor(arch) {
  if (!processors[arch]) throw new Error(`The architecture must be x64 or arm64, but is ${arch}`);
  const compiler = arch === process.arch ? 'g++' : `${processors[arch]}-linux-gnu-g++`;
  if (outputOf(compiler, ['--version'])) return compiler;
  const debianPackage = compiler.replace(/(.*)-g\+\+/, 'g++-$1').replace('_', '-');
  throw new Error(`${compiler} was not found: apt-get install ${debianPackage}`);
}

/**
 * Configures and builds CMakeLists.txt for Linux on some processor, not necessarily this one.
 * @param {string} folder
 * @param {string} arch
 * @param {Record<string, string>} [variables]
 * @returns {Promise<void>}
 */
async function buildWithCmake(folder, arch, variables = {}) {
  const settings = {
    CMAKE_BUILD_TYPE: 'Release',
    CMAKE_CXX_COMPILER: compilerFor(arch),
    CMAKE_CXX_COMPILER_LAUNCHER: outputOf('ccache', ['--version']) ? 'ccache' : '',
    ...(arch !== process.arch && {
      CMAKE_SYSTEM_NAME: 'Linux',
      CMAKE_SYSTEM_PROCESSOR: processors[arch],
    }),
    ...variables,
  };
  const definitions = Object.entries(settings).map(([name, value]) => `-D${name}=${value}`);
  const options = { env: { CCACHE_BASEDIR: root, ...process.env }, quiet: true };
  await run('cmake', ['-S', root, '-B', folder, '--log-level=WARNING', ...definitions], options);
  await run('cmake', ['--build', folder, '--parallel', String(os.availableParallelism())], options);
}

module.exports = { buildWithCmake, compilerFor };
