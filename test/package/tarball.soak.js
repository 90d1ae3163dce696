const fs = require('node:fs');
const path = require('node:path');
const { tooNewSymbols } = require('../../scripts/targets/old-glibc');
const { describeWith, findProgram, program } = require('../support/needs');
const { expectedSearches } = require('./expected');
const { debian, MINUTES, pack, Project, root, tool } = require('./support');

const PACKAGE = 'node_modules/gensvm-pcp';
const ADDON = `${PACKAGE}/prebuilds/linux-${process.arch}/gensvm_pcp.node`;

jest.setTimeout(10 * MINUTES);
afterAll(Project.removeAll);

describeWith(debian, program('cmake'))('the tarball', () => {
  const expected = expectedSearches({ prebuilt: true });
  let tarball;
  let project;

  beforeAll(async () => {
    tarball = await pack();
    project = new Project().withoutCompiler().withConsumers();
    await project.install('--ignore-scripts', tarball.file);
  });

  async function expectCommandToRun(where) {
    const command = where.path('node_modules/.bin/gensvm-pcp');
    const rows = Array.from(
      { length: 20 },
      (_, i) => `${i < 10 ? i : i + 20},${i < 10 ? 'a' : 'b'}`,
    );
    where.write('data.csv', ['size,kind', ...rows].join('\n'));
    expect(await where.run(command, ['--help'])).toContain('pcp-search');
    expect(await where.json(command, ['info', '--json'])).toMatchObject({ prebuilt: true });
    expect(await where.run(command, ['grid', 'data.csv', '--json'])).toMatch(/"bestScore": ?1\b/);
  }

  test('is under 35 MB, and holds sources and notices but no tests or build leftovers', () => {
    expect(tarball.size).toBeLessThan(35e6);
    expect(tarball.files).toEqual(
      expect.arrayContaining(['LICENSE', 'binding.gyp', 'CMakeLists.txt', 'src/addon.cc']),
    );
    expect(
      tarball.files.filter((file) => /(^|\/)(test|build[^/]*|\.[^/]*)\/|\/\./.test(file)),
    ).toEqual([]);
    const notices = fs.readFileSync(project.path(ADDON, '../NOTICES.txt'), 'utf8');
    for (const holder of ['OpenBLAS Project', 'University of Tennessee', 'Node.js API']) {
      expect(notices).toContain(holder);
    }
  });

  test.each(['script.cjs', 'module.mjs'])(
    'runs %s, with no compiler or install script',
    async (file) => {
      expect(await project.json('node', [file])).toEqual(expected);
    },
  );

  test('runs the command', () => expectCommandToRun(project));

  test('works under pnpm', async () => {
    const other = new Project().withoutCompiler().withConsumers();
    await other.run(tool('pnpm'), ['add', '--ignore-scripts', '--prefer-offline', tarball.file]);
    expect(await other.json('node', ['script.cjs'])).toEqual(expected);
    await expectCommandToRun(other);
  });

  test('runs in a server that esbuild has bundled', async () => {
    const options = [
      '--bundle',
      '--platform=node',
      '--external:gensvm-pcp',
      '--outfile=out/app.js',
    ];
    await project.run(tool('esbuild'), ['server.cjs', ...options]);
    expect(await project.json('node', ['out/app.js'])).toEqual(expected);
  });

  test('has types for a strict nodenext project, in both kinds of module', async () => {
    for (const copy of ['typed.mts', 'typed.cts']) {
      fs.copyFileSync(project.path('typed.ts'), project.path(copy));
    }
    const nodeTypes = ['--typeRoots', path.join(root, 'node_modules/@types'), '--types', 'node'];
    const options = ['--strict', '--module', 'nodenext', '--lib', 'es2022', ...nodeTypes];
    await project.run(tool('tsc'), [...options, 'typed.mts', 'typed.cts']);
    for (const file of ['typed.mjs', 'typed.cjs']) {
      expect(await project.json('node', [file])).toEqual({
        labels: ['low', 'high'],
        ranks: [1, 2],
        drawn: true,
      });
    }
  });

  test('is clean under publint and attw', async () => {
    const options = { env: { ...project.env, NO_COLOR: '1' } };
    expect(await project.run(tool('publint'), [tarball.file, '--strict'], options)).not.toMatch(
      /Errors|Warnings/,
    );
    expect(await project.run(tool('attw'), [tarball.file], options)).toContain('No problems found');
  });

  test('needs no BLAS or Fortran library, nothing of a newer glibc, and exports only its entry', async () => {
    const libraries = await project.run(findProgram('ldd'), [ADDON]);
    expect(libraries).toContain('libc.so');
    expect(libraries).not.toMatch(/blas|lapack|fortran|quadmath|stdc\+\+/i);
    expect(tooNewSymbols(project.path(ADDON))).toEqual([]);
    const exported = await project.run(findProgram('nm'), ['-Dj', '--defined-only', ADDON]);
    expect(exported.trim().split('\n')).toEqual([
      'napi_register_module_v1',
      'node_api_module_get_api_version_v1',
    ]);
  });

  test('starts no thread when it is required, nor when the addon loads', async () => {
    const script = `
      const threads = () => fs.readdirSync('/proc/self/task').length;
      const before = threads(), api = require('gensvm-pcp'), required = threads();
      api.buildInfo();
      JSON.stringify([required - before, threads() - before])`;
    const env = { ...project.env, OPENBLAS_NUM_THREADS: '4' };
    expect(await project.json('node', ['-p', script], { env })).toEqual([0, 0]);
  });

  test('says what to install for gensvm-pcp/bullmq', async () => {
    await expect(project.run('node', ['-e', "require('gensvm-pcp/bullmq')"])).rejects.toThrow(
      /npm install bullmq ioredis[^]*ERR_EXECUTOR/,
    );
  });

  test('builds nothing at install time where the prebuilt addon loads', async () => {
    await project.run('npm', ['run', 'install'], { cwd: project.path(PACKAGE) });
    expect(fs.existsSync(project.path(PACKAGE, 'build'))).toBe(false);
  });

  test('passes over a broken local build', async () => {
    fs.mkdirSync(project.path(PACKAGE, 'build/Release'), { recursive: true });
    project.write(`${PACKAGE}/build/Release/gensvm_pcp.node`, 'not a binary');
    const found = await project.json('node', ['script.cjs']);
    fs.rmSync(project.path(PACKAGE, 'build'), { recursive: true });
    expect(found).toEqual(expected);
  });

  test('explains a prebuilt addon that does not load, and the fix that it names works', async () => {
    const other = new Project().withConsumers();
    fs.cpSync(project.path('node_modules'), other.path('node_modules'), {
      recursive: true,
      verbatimSymlinks: true,
    });
    other.write(ADDON, 'built for another libc');
    fs.rmSync(other.path(PACKAGE, 'prebuilds/wasm32'), { recursive: true, force: true });
    await expect(other.run('node', ['script.cjs'])).rejects.toThrow(
      /a local build .*not found\n.*the prebuilt .*too short[^]*npm rebuild gensvm-pcp[^]*ERR_NATIVE_LOAD/,
    );
    await other.run('npm', ['rebuild', 'gensvm-pcp']);
    expect(await other.json('node', ['script.cjs'])).toEqual(expectedSearches({ prebuilt: false }));
  });
});
