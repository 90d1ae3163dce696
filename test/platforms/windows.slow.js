// The Windows binary, in a Windows build of Node under Wine.
const fs = require('node:fs');
const path = require('node:path');
const { installPackages } = require('../../scripts/lib/debian');
const { run } = require('../../scripts/lib/shell');
const { cache, condaPackage } = require('../../scripts/targets/toolchains');
const { MINUTES, Project } = require('../package/support');
const { describeWith, shared } = require('../support/needs');
const { release, testRuntime } = require('./support');

jest.setTimeout(20 * MINUTES);
afterAll(Project.removeAll);

async function windowsNode(project, settings = {}) {
  await installPackages(['wine', 'wine64']);
  const node = path.join(await condaPackage('nodejs', '20', 'win-64'), 'node.exe');
  const env = {
    ...project.env,
    ...settings,
    LC_ALL: 'C.UTF-8',
    WINEPREFIX: path.join(cache, 'wine'),
    WINEDEBUG: '-all',
  };
  // Node refuses the version of Windows that Wine claims to be by default.
  await run('wine', ['winecfg', '-v', 'win10'], { env, stdio: 'ignore' });

  return async (args) => {
    // Under Wine, Node cannot write to a pipe that leads out of it.
    const log = project.path('output.txt');
    const output = fs.openSync(log, 'w');
    const options = { cwd: project.folder, env, stdio: ['ignore', output, output] };
    const failure = await run('wine', [node, ...args], options).catch((error) => error);
    fs.closeSync(output);
    const printed = fs.readFileSync(log, 'utf8');
    if (failure) throw new Error(`${printed}\n${failure.message}`);
    return printed;
  };
}

describeWith(release, shared)('Windows x64', () => {
  testRuntime(windowsNode, { platform: 'win32-x64', backend: 'native' });
});

describeWith(release, shared)('WebAssembly on Windows', () => {
  testRuntime((project) => windowsNode(project, { GENSVM_PCP_BACKEND: 'wasm' }), {
    platform: 'win32-x64',
    backend: 'wasm',
  });
});
