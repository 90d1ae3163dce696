// The loader's way down to WebAssembly, in copies of the package that have chosen binaries.
const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { Project } = require('../package/support');
const { describeWith } = require('../support/needs');
const { gypBuild, linkWithFaultyBlas, root } = require('./support');

const SOUND = `${root}/build/Release/gensvm_pcp.node`;
const FIT = `const api = require('.');
  api.gensvm([[0], [1], [5], [6]], ['a', 'a', 'b', 'b']).then((model) =>
    console.log(api.buildInfo().backend, ...model.predict([[0.5], [5.5]])));`;

jest.setTimeout(180_000);
afterAll(Project.removeAll);

/** The package with no local build, in processes that take themselves to be on `platform`. */
function packageFor(platform) {
  const project = new Project();
  for (const part of ['dist', 'package.json', 'prebuilds/wasm32']) {
    fs.cpSync(`${root}/${part}`, project.path(part), { recursive: true });
  }
  fs.symlinkSync(`${root}/node_modules`, project.path('node_modules'));
  const folder = project.path('prebuilds', `${platform}-${process.arch}`);
  fs.mkdirSync(folder);
  const node = (script, env) => {
    const pretend = `Object.defineProperty(process, 'platform', { value: '${platform}' });`;
    return spawnSync(process.execPath, ['-e', pretend + script], {
      cwd: project.folder,
      env: { ...project.env, XDG_CACHE_HOME: project.path('cache'), ...env },
      encoding: 'utf8',
    });
  };
  return { project, node, addon: `${folder}/gensvm_pcp.node` };
}

/** A binary that notes each time it is loaded, and then does `statement`. */
function compileBinary(addon, statement) {
  const input = `#include <stdio.h>
    #include <signal.h>
    #include <unistd.h>
    __attribute__((constructor)) static void load(void) {
      FILE* log = fopen("${addon}.loads", "a");
      fputc('x', log);
      fclose(log);
      ${statement}
    }`;
  execFileSync('cc', ['-shared', '-fPIC', '-xc', '-', '-o', addon], { input });
}

describeWith(gypBuild)('the fallback', () => {
  test('is taken where there is no binary, with one warning for all threads', () => {
    const inWorker = `new worker_threads.Worker(${JSON.stringify(FIT)}, { eval: true });`;
    const { stdout, stderr } = packageFor('linux').node(FIT + inWorker);
    expect(stdout).toBe('wasm a b\nwasm a b\n');
    expect(stderr.match(/runs on WebAssembly/g)).toHaveLength(1);
    expect(stderr).toMatch(/the prebuilt .*gensvm_pcp\.node: not found/);
  });

  test('is taken where the binary does not load, or its BLAS is wrong', async () => {
    const { node, addon } = packageFor('linux');
    fs.writeFileSync(addon, 'for another system');
    expect(node(FIT)).toMatchObject({
      stdout: 'wasm a b\n',
      stderr: expect.stringContaining('too short'),
    });
    await linkWithFaultyBlas(addon);
    expect(node(FIT)).toMatchObject({
      stdout: 'wasm a b\n',
      stderr: expect.stringContaining('computes dgemm wrongly'),
    });
  });

  test('yields to GENSVM_PCP_BACKEND, either way', () => {
    const { node, addon } = packageFor('linux');
    expect(node(FIT, { GENSVM_PCP_BACKEND: 'native' }).stderr).toMatch(
      /Unset GENSVM_PCP_BACKEND[^]*ERR_NATIVE_LOAD/,
    );
    fs.copyFileSync(SOUND, addon);
    expect(node(FIT)).toMatchObject({ stdout: 'native a b\n', stderr: '' });
    expect(node(FIT, { GENSVM_PCP_BACKEND: 'wasm' })).toMatchObject({
      stdout: 'wasm a b\n',
      stderr: '',
    });
  });
});

describeWith(gypBuild)('the trial of a macOS binary', () => {
  test.each([
    ['crashes', 'raise(SIGSEGV);', 'it crashed with SIGSEGV'],
    ['hangs', 'for (;;) pause();', 'it did not finish in 20 s'],
    ['ends the process quietly', '_exit(0);', 'it ended with code 0'],
  ])('refuses one that %s, and does not run it again', (_, statement, reason) => {
    const { node, addon } = packageFor('darwin');
    compileBinary(addon, statement);
    for (let run = 0; run < 2; run++) {
      expect(node(FIT)).toMatchObject({
        stdout: 'wasm a b\n',
        stderr: expect.stringContaining(reason),
      });
    }
    expect(fs.readFileSync(`${addon}.loads`, 'utf8')).toBe('x');
  });

  test('refuses one that gives wrong numbers, and then accepts a sound one in its place', async () => {
    const { node, addon } = packageFor('darwin');
    await linkWithFaultyBlas(addon);
    expect(node(FIT)).toMatchObject({
      stdout: 'wasm a b\n',
      stderr: expect.stringMatching(/failed a trial run[^]*computes dgemm wrongly/),
    });
    fs.copyFileSync(SOUND, addon);
    expect(node(FIT)).toMatchObject({ stdout: 'native a b\n', stderr: '' });
  });

  test('works with nowhere to keep the verdict', () => {
    const { node, addon, project } = packageFor('darwin');
    fs.copyFileSync(SOUND, addon);
    project.write('cache', 'a file');
    expect(node(FIT)).toMatchObject({ stdout: 'native a b\n', stderr: '' });
  });
});
