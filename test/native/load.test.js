const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { buildInfo } = require('gensvm-pcp');
const { describeWith, nativeBackend } = require('../support/needs');
const { gypBuild, linkWithFaultyBlas, root } = require('./support');

function evaluate(script, env = {}) {
  const options = { cwd: root, env: { ...process.env, ...env }, encoding: 'utf8' };
  return JSON.parse(execFileSync(process.execPath, ['-e', script], options));
}

const loadError = (env) =>
  evaluate(
    `try { require('gensvm-pcp').buildInfo(); }
     catch ({ code, message }) { console.log(JSON.stringify({ code, message })); }`,
    env,
  );

describeWith(nativeBackend('OpenBLAS'))('a native build', () => {
  test('buildInfo describes the package and its BLAS', () => {
    expect(buildInfo()).toEqual({
      version: require('../../package.json').version,
      platform: `${process.platform}-${process.arch}`,
      backend: 'native',
      prebuilt: false,
      addonPath: expect.stringMatching(/gensvm_pcp\.node$/),
      simd: expect.stringMatching(/^(avx512|avx2|baseline)$/),
      blas: {
        name: 'OpenBLAS',
        version: expect.stringMatching(/^0\.3\.\d+/),
        kernel: expect.stringMatching(/^\w+$/),
        static: expect.any(Boolean),
      },
    });
  });
});

test('a back end that does not exist is refused by name', () => {
  expect(loadError({ GENSVM_PCP_BACKEND: 'gpu' })).toEqual({
    code: 'ERR_NATIVE_LOAD',
    message: "GENSVM_PCP_BACKEND must be 'native' or 'wasm', but it is 'gpu'",
  });
});

test('an addon that is missing gives ERR_NATIVE_LOAD, with what was tried and the fixes', () => {
  expect(loadError({ GENSVM_PCP_ADDON: 'nowhere.node' })).toEqual({
    code: 'ERR_NATIVE_LOAD',
    message: expect.stringMatching(/nowhere\.node.*not found[^]*npm rebuild gensvm-pcp/),
  });
});

describeWith(nativeBackend('OpenBLAS'), gypBuild)('BLAS at load', () => {
  test('starts no thread and sets no variable, also when a worker thread loads it first', () => {
    const script = `
      const inWorker = \`
        const threads = () => require('fs').readdirSync('/proc/self/task').length;
        const before = threads();
        require('gensvm-pcp').buildInfo();
        require('worker_threads').parentPort.postMessage(threads() - before);\`;
      const before = JSON.stringify(process.env);
      new worker_threads.Worker(inWorker, { eval: true }).on('message', (started) =>
        console.log(JSON.stringify({ started, changed: before !== JSON.stringify(process.env) })));`;
    expect(evaluate(script, { OPENBLAS_NUM_THREADS: '4' })).toEqual({ started: 0, changed: false });
  });

  test('is refused if it computes one entry wrongly', async () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gensvm-pcp-faulty-'));
    const addon = path.join(folder, 'faulty.node');
    try {
      await linkWithFaultyBlas(addon);
      expect(loadError({ GENSVM_PCP_ADDON: addon })).toEqual({
        code: 'ERR_NATIVE_LOAD',
        message: expect.stringMatching(/computes dgemm wrongly.*OPENBLAS_CORETYPE/),
      });
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  });
});
