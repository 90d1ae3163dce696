// `npm run test:platforms`: the prebuilt binaries on other processors and in another Node.
const path = require('node:path');
const { buildWithCmake } = require('../../scripts/lib/cmake');
const { readUci, referenceFolds } = require('../../harness/classification');
const { describeWith, program, readShared, shared } = require('../support/needs');
const { expectedSearches } = require('./expected');
const { debian, MINUTES, pack, Project, root } = require('./support');

const NEWEST_LTS = 26;
const ARM_LIBRARIES = ['-L', '/usr/aarch64-linux-gnu'];

const x64 = { met: process.arch === 'x64', reason: 'this machine is not x64' };
const tools = ['cmake', 'aarch64-linux-gnu-g++', 'qemu-x86_64', 'qemu-aarch64'].map(program);

jest.setTimeout(20 * MINUTES);
afterAll(Project.removeAll);

/** The references on data that is small enough for an emulator. */
function referenceCases() {
  const gensvm = readShared('reference/gensvm-fits.json')
    .fits.filter(({ data }) => ['iris', 'wine'].includes(data))
    .map((fit) => {
      const { x, y } = readUci(fit.data);
      const folds = referenceFolds(y);
      const isTraining = (_, row) => folds[row] > 0;
      const testRows = x.filter((_, row) => folds[row] === 0);
      return { ...fit, x: x.filter(isTraining), y: y.filter(isTraining), testRows };
    });
  const { matrices, fits } = readShared('reference/pcp-fits.json');
  const pcp = fits
    .filter(({ solver, data }) => solver !== 'rootPcpNoncvx' && data in matrices)
    .map((fit) => ({ ...fit, D: matrices[fit.data] }));
  return { gensvm, pcp };
}

function relativeDistance(found, expected) {
  return Math.hypot(...found.map((value, i) => value - expected[i])) / Math.hypot(...expected);
}

describeWith(
  debian,
  x64,
  shared,
  ...tools,
)('the prebuilt binaries', () => {
  const cases = referenceCases();
  let project;

  beforeAll(async () => {
    project = new Project().withConsumers();
    await project.run('npm', ['run', 'prebuild', '--', '--arch', 'arm64'], { cwd: root });
    await project.install('--ignore-scripts', (await pack()).file);
    project.write('cases.json', JSON.stringify(cases));
  });

  /** npm has Node's official builds as packages. */
  async function installNode(arch, major) {
    const holder = new Project();
    await holder.install('--ignore-scripts', '--force', `node-linux-${arch}@${major}`);
    return holder.path(`node_modules/node-linux-${arch}/bin/node`);
  }

  async function expectReferenceResults(command, ...args) {
    const found = await project.json(command, [...args, 'reference.cjs']);
    expect(Math.min(cases.gensvm.length, cases.pcp.length)).toBeGreaterThan(3);
    cases.gensvm.forEach(({ loss, predictions }, i) => {
      expect(Math.abs(found.gensvm[i].loss / loss - 1)).toBeLessThan(1e-7);
      expect(found.gensvm[i].predictions).toEqual(predictions);
    });
    cases.pcp.forEach(({ solver, L, rank }, i) => {
      expect(relativeDistance(found.pcp[i].L, L.flat())).toBeLessThan(
        solver === 'rrmc' ? 1e-6 : 1e-3,
      );
      expect(found.pcp[i].rank).toBe(rank);
    });
    expect(await project.json(command, [...args, 'script.cjs'])).toEqual(
      expectedSearches({ prebuilt: true }),
    );
    return found;
  }

  test('give the reference results on a processor with no AVX', async () => {
    const { info } = await expectReferenceResults(
      'qemu-x86_64',
      '-cpu',
      'Nehalem',
      process.execPath,
    );
    expect(info).toMatchObject({ simd: 'baseline', blas: { kernel: 'Nehalem' } });
  });

  test('give them in the newest Node LTS', async () => {
    const { node } = await expectReferenceResults(await installNode('x64', NEWEST_LTS));
    expect(node).toMatch(`v${NEWEST_LTS}.`);
  });

  test('give them on arm64', async () => {
    const node = await installNode('arm64', 20);
    const { info } = await expectReferenceResults('qemu-aarch64', ...ARM_LIBRARIES, node);
    expect(info.platform).toBe('linux-arm64');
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
