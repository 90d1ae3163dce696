// What can be told of the release without running it. That is all there is for macOS.
const fs = require('node:fs');
const path = require('node:path');
const { targets } = require('../../scripts/targets');
const { condaPackage, emscripten } = require('../../scripts/targets/toolchains');
const { MINUTES, Project, root } = require('../package/support');
const { describeWith } = require('../support/needs');
const { installRelease, release, tarball } = require('./support');

jest.setTimeout(20 * MINUTES);
afterAll(Project.removeAll);

describeWith(release)('the release', () => {
  let project;
  let llvm;
  const prebuilt = (...parts) => project.path('node_modules/gensvm-pcp/prebuilds', ...parts);

  beforeAll(async () => {
    project = await installRelease();
    const { env } = await emscripten();
    llvm = (tool, target, ...flags) =>
      project.run(`llvm-${tool}`, [...flags, prebuilt(target, 'gensvm_pcp.node')], { env });
  });

  test('is at most 35 MB, and has the licences beside every binary', () => {
    expect(fs.statSync(tarball).size).toBeLessThanOrEqual(35e6);
    expect(fs.readdirSync(prebuilt()).sort()).toEqual([...targets].sort());
    for (const target of targets) {
      expect(fs.readFileSync(prebuilt(target, 'NOTICES.txt'), 'utf8')).toMatch(
        /University of Tennessee[^]*Node\.js API/,
      );
    }
  });

  test('needs on Windows only what Windows 10 and Node bring', async () => {
    const imports = await llvm('readobj', 'win32-x64', '--coff-imports');
    const libraries = [...imports.matchAll(/Name: (\S+)/g)].map(([, name]) => name);
    expect(
      libraries.filter((name) => !/^(api-ms-win-|kernel32\.dll|ntdll\.dll)/i.test(name)),
    ).toEqual(['node.exe']);
  });

  test('needs on musl only the C library, and exports only its entry', async () => {
    const needed = await llvm('readelf', 'linuxmusl-x64', '--needed-libs');
    expect(needed.match(/\S+\.so\S*/g)).toEqual(['libc.so']);
    expect(await llvm('nm', 'linuxmusl-x64', '-Dj', '--defined-only')).toBe(
      'napi_register_module_v1\nnode_api_module_get_api_version_v1\n',
    );
  });

  test.each(['darwin-arm64', 'darwin-x64'])(
    'has for %s a signed bundle on Accelerate',
    async (target) => {
      const headers = await llvm('objdump', target, '--macho', '--private-headers');
      expect(headers).toMatch(target === 'darwin-arm64' ? /ARM64.*BUNDLE/ : /X86_64.*BUNDLE/);
      expect(headers).toContain('LC_CODE_SIGNATURE');
      expect(headers).toContain('__unwind_info');
      expect(
        [...headers.matchAll(/^ +name .*\/(\S+) \(/gm)].map(([, name]) => name).sort(),
      ).toEqual(['Accelerate', 'libSystem.B.dylib']);
      expect(await llvm('nm', target, '-gj', '--defined-only')).toBe(
        '_napi_register_module_v1\n_node_api_module_get_api_version_v1\n',
      );
    },
  );
});

test('the workflows pass actionlint', async () => {
  const actionlint = path.join(await condaPackage('actionlint', '1.7'), 'bin/actionlint');
  const folder = path.join(root, '.github/workflows');
  const files = fs.readdirSync(folder).map((file) => path.join(folder, file));
  expect(await new Project().run(actionlint, files, { cwd: root })).toBe('');
});
