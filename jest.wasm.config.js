// What reaches the addon is tested again on WebAssembly. Readers, plots and files need none, nor
// does what only words or weighs the answers of fits that are tested here.
const usual = require('./jest.config');

/** @type {import('jest').Config} */
module.exports = {
  ...usual,
  testMatch: ['**/*.test.js', '**/*.wasm.js', '**/threads.soak.js'],
  testPathIgnorePatterns: [
    '/test/(base|docs|package|plot|random|read|saving|table)/',
    '/test/cli/(?!commands)',
    '/test/bullmq/(?!searches)',
    '/(usage|solver-options|parts|prepare|command|decisions|doubts)\\.test\\.js$',
  ],
  testTimeout: 180_000,
  // Each process reserves WebAssembly's whole memory, and keeps what it has touched.
  workerIdleMemoryLimit: '1GB',
};
