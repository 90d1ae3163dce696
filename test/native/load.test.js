const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { buildInfo } = require('gensvm-pcp');
const { findOpenBlas } = require('../../scripts/lib/openblas');
const { addonSources } = require('../../scripts/lib/sources');
const { describeWith } = require('../support/needs');

const root = path.resolve(__dirname, '..', '..');
const objects = path.join(root, 'build/Release/obj.target/gensvm_pcp');

function evaluate(script, env = {}) {
  const options = { cwd: root, env: { ...process.env, ...env }, encoding: 'utf8' };
  return JSON.parse(execFileSync(process.execPath, ['-e', script], options));
}

const loadError = (file) =>
  evaluate(
    `try { require('gensvm-pcp').buildInfo(); }
     catch ({ code, message }) { console.log(JSON.stringify({ code, message })); }`,
    { GENSVM_PCP_ADDON: file },
  );

test('buildInfo describes the package and its BLAS', () => {
  expect(buildInfo()).toEqual({
    version: require('../../package.json').version,
    platform: `${process.platform}-${process.arch}`,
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

test('an addon that is missing gives ERR_NATIVE_LOAD, with what was tried and the fixes', () => {
  expect(loadError('nowhere.node')).toEqual({
    code: 'ERR_NATIVE_LOAD',
    message: expect.stringMatching(/nowhere\.node.*not found[^]*npm rebuild gensvm-pcp/),
  });
});

describeWith({
  met: process.platform === 'linux' && fs.existsSync(objects),
  reason: 'there is no node-gyp build for Linux',
})('BLAS at load', () => {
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
    const { libraries, isStatic } = await findOpenBlas();
    try {
      execFileSync('c++', [
        ...['-shared', '-fPIC', '-o', addon, path.join(__dirname, 'faulty_dgemm.cc')],
        ...addonSources().map((source) => path.join(objects, source.replace(/\.cc$/, '.o'))),
        ...['-Wl,--wrap=dgemm_', `-Wl,--version-script=${root}/src/exports.map`],
        ...(isStatic ? ['-Wl,--wrap=getenv,--wrap=dgemv_'] : []),
        ...libraries,
      ]);
      expect(loadError(addon)).toEqual({
        code: 'ERR_NATIVE_LOAD',
        message: expect.stringMatching(/computes dgemm wrongly.*OPENBLAS_CORETYPE/),
      });
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  });
});
