// Windows, Linux with musl, and macOS, all compiled by zig's Clang against its own C and C++ libraries.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { root, run } = require('../lib/shell');
const { addonSources } = require('../lib/sources');
const { portableNotices } = require('./notices');
const { compileAddon } = require('./objects');
const { emscripten, zig } = require('./toolchains');

const ADDON = 'gensvm_pcp.node';
const MACOS = '11.0';
/** The list of the functions that Node provides. */
const NODE_API = 'node_modules/node-api-headers/def/node_api.def';

/**
 * @param {string} triple
 * @param {{ flags?: string[], sources?: string[] }} [options]
 */
async function compileFor(triple, { flags = [], sources } = {}) {
  const toolchain = await zig();
  // evex512 enables no instruction: it lets the functions that ask for AVX-512 have it.
  const processor = triple.startsWith('x86_64') ? ['-mcpu=baseline+evex512'] : [];
  const target = ['-target', triple, ...processor];
  const objects = await compileAddon(
    {
      toolchain,
      c: ['zig', 'cc'],
      cxx: ['zig', 'c++'],
      flags: [...target, '-fPIC', '-g0', ...flags],
      nodeHeaders: 'node_modules/node-api-headers/include',
    },
    sources,
  );
  const libraries = path.join(toolchain.folder, 'lib/zig');
  return {
    objects,
    libraries,
    link: ['c++', ...target, '-O3', '-s', ...objects],
    options: { env: toolchain.env, quiet: true },
    licences: {
      "LLVM's libc++, libc++abi and libunwind": path.join(libraries, 'libcxx/LICENSE.TXT'),
      "Zig's compiler runtime": path.join(root, 'scripts/targets/zig-licence.txt'),
    },
  };
}

/** @type {import('./index').Builder} */
async function buildWindows(folder, scratch) {
  const { link, libraries, options, licences } = await compileFor('x86_64-windows-gnu', {
    flags: ['-DNOMINMAX', '-D_USE_MATH_DEFINES'],
  });
  const [nodeApi, built] = [path.join(scratch, 'node_api.lib'), path.join(scratch, 'addon.dll')];
  await run(
    'zig',
    ['dlltool', '-m', 'i386:x86-64', '-d', NODE_API, '-D', 'node.exe', '-l', nodeApi],
    options,
  );
  await run('zig', [...link, '-shared', nodeApi, '-o', built], options);
  fs.copyFileSync(built, path.join(folder, ADDON));
  return portableNotices({ ...licences, 'mingw-w64': path.join(libraries, 'libc/mingw/COPYING') });
}

/** @type {import('./index').Builder} */
async function buildMusl(folder) {
  const { link, options, licences } = await compileFor('x86_64-linux-musl');
  const hidden = ['-Wl,--version-script=src/exports.map', '-Wl,--gc-sections', '-Wl,-z,nodelete'];
  await run('zig', [...link, '-shared', ...hidden, '-o', path.join(folder, ADDON)], options);
  return portableNotices(licences);
}

/** All that a linker needs to know of Accelerate. These have been in it since its first release. */
const ACCELERATE = `--- !tapi-tbd
tbd-version: 4
targets: [ x86_64-macos, arm64-macos ]
install-name: /System/Library/Frameworks/Accelerate.framework/Versions/A/Accelerate
exports:
  - targets: [ x86_64-macos, arm64-macos ]
    symbols: [ _dgemm_, _dsyrk_, _dsyr2k_, _dtrmm_ ]
...
`;

/**
 * zig's own linker would export operator new and so replace Node's. It links here only to build
 * the C++ library and tell where that is; LLVM's linker, which comes with Emscripten, makes the addon.
 * @param {'arm64' | 'x86_64'} arch
 * @returns {import('./index').Builder}
 */
const buildMacOs = (arch) => async (folder, scratch) => {
  const triple = `${arch === 'arm64' ? 'aarch64' : arch}-macos.${MACOS}`;
  const { link, objects, libraries, options, licences } = await compileFor(triple, {
    sources: addonSources('portable').filter(
      (file) => !/portable\/(level3|product)\.cc$/.test(file),
    ),
  });
  const trial = [
    ...link,
    '-shared',
    '-v',
    '-undefined',
    'dynamic_lookup',
    '-o',
    path.join(scratch, 'unused'),
  ];
  const { stderr } = spawnSync('zig', trial, {
    ...options,
    cwd: root,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const runtime = [...new Set(stderr.match(/\S+\/lib(c\+\+|c\+\+abi|compiler_rt)\.a/g))];
  if (runtime.length < 3) throw new Error(`${stderr}\nzig did not name its runtime libraries`);

  const accelerate = path.join(scratch, 'Accelerate.tbd');
  fs.writeFileSync(accelerate, ACCELERATE);
  const fromNode =
    fs.readFileSync(path.join(root, NODE_API), 'utf8').match(/^(napi|node_api)_\w+/gm) ?? [];
  const bundle = [
    ...['-bundle', '-arch', arch, '-platform_version', 'macos', MACOS, MACOS],
    ...['-dead_strip', '-x', '-adhoc_codesign', '-o', path.join(folder, ADDON)],
    ...['_napi_register_module_v1', '_node_api_module_get_api_version_v1'].flatMap((name) => [
      '-exported_symbol',
      name,
    ]),
    // Named one by one, so that any other missing symbol fails here and not on a user's Mac.
    ...fromNode.flatMap((name) => ['-U', `_${name}`]),
    ...[...objects, path.join(libraries, 'libc/darwin/libSystem.tbd'), accelerate, ...runtime],
  ];
  await run('ld64.lld', bundle, { env: (await emscripten()).env, quiet: true });
  return portableNotices(licences);
};

module.exports = { compileFor, buildMacOs, buildMusl, buildWindows };
