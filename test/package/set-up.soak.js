const fs = require('node:fs');
const path = require('node:path');
const { describeWith } = require('../support/needs');
const { debian, MINUTES, Project, root } = require('./support');

const NOBODY = 65534;

jest.setTimeout(5 * MINUTES);
afterAll(Project.removeAll);

describeWith(debian)('set-up with no OpenBLAS on the system', () => {
  test("unpacks the distribution's pthread build without root", async () => {
    const project = new Project();
    fs.cpSync(path.join(root, 'scripts'), project.path('scripts'), { recursive: true });
    fs.chmodSync(project.folder, 0o777);
    const architecture = (await project.run('dpkg', ['--print-architecture'])).trim();
    const script = `require('./scripts/lib/debian')
      .unpackPackages(['libopenblas-pthread-dev'], '${architecture}', path.resolve('unpacked'))`;
    await project.run(
      'node',
      ['-e', script],
      process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {},
    );

    const [triplet] = fs.readdirSync(project.path('unpacked/usr/lib'));
    const archive = project.path('unpacked/usr/lib', triplet, 'openblas-pthread/libopenblas.a');
    expect(fs.readFileSync(archive).toString('latin1', 0, 7)).toBe('!<arch>');
  });
});

test('a library that GENSVM_PCP_OPENBLAS names must exist', async () => {
  const project = new Project();
  project.env.GENSVM_PCP_OPENBLAS = project.path('libopenblas.a');
  const script = path.join(root, 'scripts/native-config.js');
  await expect(project.run('node', [script, 'blas-libraries'])).rejects.toThrow(
    /GENSVM_PCP_OPENBLAS is .*no such file/,
  );
});
