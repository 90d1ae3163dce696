// The musl binary. Neither Debian nor npm has a Node for musl, so it runs in Bun's musl build.
const fs = require('node:fs');
const path = require('node:path');
const { installPackages } = require('../../scripts/lib/debian');
const { run } = require('../../scripts/lib/shell');
const { testSources } = require('../../scripts/lib/sources');
const { compileFor } = require('../../scripts/targets/zig');
const { MINUTES, Project } = require('../package/support');
const { describeWith, shared } = require('../support/needs');
const { installProgram, release, testRuntime } = require('./support');

const BUN = '@oven/bun-linux-x64-musl';

jest.setTimeout(20 * MINUTES);
afterAll(Project.removeAll);

async function muslBun(project) {
  await installPackages(['musl']);
  const bun = await installProgram(`${BUN}@1.5.0`, `${BUN}/bin/bun`);
  fs.mkdirSync(project.path('lib'));
  for (const library of ['libstdc++.so.6', 'libgcc_s.so.1']) {
    fs.symlinkSync(`/usr/lib/x86_64-linux-gnu/${library}`, project.path('lib', library));
  }
  // Under the name of glibc's loader, which that libstdc++ asks for.
  const standIns = [path.join(__dirname, 'glibc_stand_ins.c'), '-o', 'lib/ld-linux-x86-64.so.2'];
  await project.run('cc', ['-shared', '-fPIC', '-nostdlib', ...standIns]);
  const env = { ...project.env, LD_LIBRARY_PATH: project.path('lib'), DO_NOT_TRACK: '1' };
  return (args) => project.run(bun, args, { env });
}

describeWith(release, shared)('Linux x64 with musl', () => {
  testRuntime(muslBun, { backend: 'native', addonPath: expect.stringContaining('linuxmusl-x64') });
});

describeWith(release)('the native test program, on the built-in BLAS and LAPACK', () => {
  let project;

  beforeAll(async () => {
    project = new Project();
    const sources = testSources('portable');
    const { link, options } = await compileFor('x86_64-linux-musl', { sources });
    await run('zig', [...link, '-o', project.path('native_test')], options);
  });

  test.each(['baseline', 'avx2', 'avx512'])('passes with at most %s', async (GENSVM_PCP_SIMD) => {
    const output = await project.run('./native_test', [], { env: { GENSVM_PCP_SIMD } });
    expect(output).toMatch(/\b([1-9]\d*) of \1 tests passed/);
  });
});
