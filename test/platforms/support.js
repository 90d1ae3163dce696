// `npm run test:platforms` makes a release, and these tests run it wherever it can be run from here.
// A runtime is a function that runs a script of the project, and resolves to what that prints.
const fs = require('node:fs');
const path = require('node:path');
const { name, version } = require('../../package.json');
const { Project, root } = require('../package/support');
const { expectReferenceResults } = require('./reference');
const checks = require('./tour/checks.cjs');

const tarball = path.join(root, 'build-release', `${name}-${version}.tgz`);
const release = { met: fs.existsSync(tarball), reason: 'run npm run test:platforms' };

/** A project with the release, installed as a careful user would, and the scripts that try it. */
async function installRelease() {
  const project = new Project().withConsumers();
  fs.cpSync(path.join(__dirname, 'tour'), project.folder, { recursive: true });
  await project.install('--ignore-scripts', tarball);
  return project;
}

/** A program of another platform from its npm package. */
async function installProgram(spec, file) {
  const holder = new Project();
  await holder.install('--ignore-scripts', '--force', spec);
  return holder.path('node_modules', file);
}

/**
 * Declares the tests that every runtime must pass. `prepare` makes the runtime for a project, and
 * `info` is what buildInfo() must say there.
 */
function testRuntime(prepare, info) {
  let project;
  let runtime;

  beforeAll(async () => {
    project = await installRelease();
    runtime = await prepare(project);
  });

  test('loads its own binary, and gives the reference results', async () => {
    expect((await expectReferenceResults(project, runtime)).info).toMatchObject(info);
  });

  test.each(Object.keys(checks))('%s', async (check) => {
    expect(await runtime(['run.cjs', check])).toMatch(/^1 passed, 0 failed$/m);
  });

  test.each(['from', 'to'])('a model and a checkpoint travel %s this machine', async (way) => {
    const ends = [(args) => project.run('node', args), runtime];
    const [origin, destination] = way === 'from' ? ends : ends.reverse();
    const left = JSON.parse(await origin(['travel.cjs', 'leave']));
    const arrived = JSON.parse(await destination(['travel.cjs', 'arrive']));
    expect(arrived.fitsAtStart).toBeGreaterThanOrEqual(40);
    expect(arrived.positions).toEqual(left.positions.map((value) => expect.closeTo(value, 9)));
    expect(arrived.errors).toEqual(left.errors.map((value) => expect.closeTo(value, 4)));
  });
}

module.exports = { installProgram, installRelease, release, tarball, testRuntime };
