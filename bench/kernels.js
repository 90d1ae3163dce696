// Compiles and runs kernels.cc, which times what the addon does not expose.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const SOURCES = [
  'core/memory',
  'gensvm/rows/dense_rows',
  'linalg/blas',
  'linalg/level1',
  'linalg/spectral/panel_products',
  'pcp/data/layout',
  'simd/target',
];

const cwd = path.join(__dirname, '..');
const flags = execFileSync(process.execPath, ['scripts/native-config.js', 'flags'], { cwd });
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'kernels-'));
const program = path.join(folder, 'kernels');
try {
  const sources = ['bench/kernels.cc', ...SOURCES.map((name) => `native/${name}.cc`)];
  const options = ['-std=gnu++17', '-Inative', ...String(flags).trim().split('\n')];
  const args = [...options, ...sources, '-lopenblas', '-o', program];
  execFileSync(process.env.CXX ?? 'c++', args, { cwd, stdio: 'inherit' });
  execFileSync(program, { stdio: 'inherit', env: { ...process.env, OPENBLAS_NUM_THREADS: '1' } });
} finally {
  fs.rmSync(folder, { recursive: true });
}
