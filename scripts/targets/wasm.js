// WebAssembly with SIMD and threads, which reaches JavaScript through emnapi's Node-API.
const path = require('node:path');
const { run } = require('../lib/shell');
const { portableNotices } = require('./notices');
const { compileAddon } = require('./objects');
const { emscripten } = require('./toolchains');

const FEATURES = ['-pthread', '-msimd128', '-fwasm-exceptions'];

const SETTINGS = {
  ENVIRONMENT: 'node',
  MODULARIZE: 1,
  EXPORT_NAME: 'instantiate',
  // The loader is synchronous.
  WASM_ASYNC_COMPILATION: 0,
  // The loader supplies the memory, of any size up to this.
  ALLOW_MEMORY_GROWTH: 1,
  MAXIMUM_MEMORY: '4GB',
  STACK_SIZE: '4MB',
  FILESYSTEM: 0,
  ASSERTIONS: 0,
  DYNAMIC_EXECUTION: 0,
  EXPORTED_RUNTIME_METHODS: 'emnapiInit',
  EXPORTED_FUNCTIONS: '_malloc,_free,_napi_register_wasm_v1,_node_api_module_get_api_version_v1',
};

/** @type {import('./index').Builder} */
async function buildWasm(folder) {
  const toolchain = await emscripten();
  const objects = await compileAddon({
    toolchain,
    c: ['emcc'],
    cxx: ['em++'],
    flags: FEATURES,
    nodeHeaders: 'node_modules/emnapi/include/node',
  });
  const link = [
    ...objects,
    'node_modules/emnapi/lib/wasm32-emscripten/libemnapi-mt.a',
    '--js-library=node_modules/emnapi/dist/library_napi.js',
    '--js-library=src/wasm/library.js',
    '--extern-pre-js=src/wasm/prelude.js',
    ...FEATURES,
    // Function names, for stack traces and profiles.
    '--profiling-funcs',
    // The objects are optimised already, and conda-forge's binaryen is too old to go further.
    ...['-O1', '-Wno-pthreads-mem-growth', '-Wno-version-check', '-Wl,--fatal-warnings'],
    ...Object.entries(SETTINGS).map(([name, value]) => `-s${name}=${value}`),
  ];
  await run('em++', [...link, '-o', path.join(folder, 'gensvm_pcp.js')], {
    env: toolchain.env,
    quiet: true,
  });

  const home = path.join(toolchain.folder, 'lib', toolchain.name);
  return portableNotices({
    emnapi: 'node_modules/emnapi/LICENSE',
    Emscripten: path.join(home, 'LICENSE'),
    musl: path.join(home, 'system/lib/libc/musl/COPYRIGHT'),
    "LLVM's libc++, libc++abi, libunwind and compiler-rt": path.join(
      home,
      'system/lib/libcxx/LICENSE.TXT',
    ),
  });
}

module.exports = { buildWasm };
