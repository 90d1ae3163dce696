// The glibc binaries, also on other processors and in another Node.
const path = require('node:path');
const { buildWithCmake } = require('../../scripts/lib/cmake');
const { installPackages } = require('../../scripts/lib/debian');
const { MINUTES, Project, root } = require('../package/support');
const { describeWith, shared } = require('../support/needs');
const { expectReferenceResults } = require('./reference');
const { installProgram, installRelease, release, testRuntime } = require('./support');

const NEWEST_LTS = 26;
const ARM_LIBRARIES = ['-L', '/usr/aarch64-linux-gnu'];

jest.setTimeout(20 * MINUTES);
afterAll(Project.removeAll);

/** npm has Node's official builds as packages. */
const installNode = (arch, major) =>
  installProgram(`node-linux-${arch}@${major}`, `node-linux-${arch}/bin/node`);

describeWith(release, shared)('Linux x64', () => {
  testRuntime((project) => (args) => project.run('node', args), {
    backend: 'native',
    addonPath: expect.stringContaining('linux-x64'),
  });
});

describeWith(release, shared)('the glibc binaries', () => {
  let project;

  beforeAll(async () => {
    await installPackages(['qemu-user']);
    project = await installRelease();
  });

  const expectResultsOf = (program, ...flags) =>
    expectReferenceResults(project, (args) => project.run(program, [...flags, ...args]));

  test('give the reference results on a processor with no AVX', async () => {
    const { info } = await expectResultsOf('qemu-x86_64', '-cpu', 'Nehalem', process.execPath);
    expect(info).toMatchObject({ simd: 'baseline', blas: { kernel: 'Nehalem' } });
  });

  test('give them in the newest Node LTS', async () => {
    const { node, info } = await expectResultsOf(await installNode('x64', NEWEST_LTS));
    expect(node).toMatch(`v${NEWEST_LTS}.`);
    expect(info.backend).toBe('native');
  });

  test('give them on arm64', async () => {
    const node = await installNode('arm64', 20);
    const { info } = await expectResultsOf('qemu-aarch64', ...ARM_LIBRARIES, node);
    expect(info).toMatchObject({ platform: 'linux-arm64', backend: 'native' });
  });

  test('the native test program passes on arm64', async () => {
    const folder = path.join(root, 'build-test-arm64');
    await buildWithCmake(folder, 'arm64');
    const output = await project.run('qemu-aarch64', [
      ...ARM_LIBRARIES,
      path.join(folder, 'native_test'),
    ]);
    expect(output).toMatch(/\b([1-9]\d*) of \1 tests passed/);
  });
});
