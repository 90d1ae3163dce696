// WebAssembly's time over the native time, on the recorded workloads and one core. It needs
// `npm run prebuild -- --target wasm32`. `node bench/wasm.js [workload…]`
const { buildInfo, gensvmGrid, simData, vanillaSearch } = require('gensvm-pcp');
const { readUci, referenceFolds } = require('../harness/classification');
const { queens } = require('../harness/queens');
const { bestTime, geometricMean, printAgainstTarget, printTable } = require('./support/measure');
const { measureInOwnProcesses } = require('./support/own-process');
const { workloads } = require('./support/recorded');

/**
 * @typedef {import('./support/recorded').Recorded} Recorded
 * @typedef {Recorded & { data: string, paramGrid: 'full' }} GridWorkload
 * @typedef {Recorded & {
 *   data: 'queens-2015' | { simData: import('gensvm-pcp').SimDataOptions },
 *   solver: 'rootPcp', grid: { lambda?: number[] }, options: { runs: number },
 * }} PcpWorkload
 */

const QUIETLY = { cores: 1, verbose: false };

/**
 * @param {GridWorkload | PcpWorkload} workload
 * @returns {() => Promise<unknown>} The search, which resolves to its best score.
 */
function searchOf(workload) {
  if ('solver' in workload) {
    const { data, solver, grid } = workload;
    const mat = data === 'queens-2015' ? queens() : simData(data.simData).M;
    const options = { ...workload.options, ...QUIETLY, conserveMemory: true };
    return async () => (await vanillaSearch(mat, solver, grid, options)).best?.relErr;
  }
  const { x, y } = readUci(workload.data);
  const fixed = { paramGrid: workload.paramGrid, cv: referenceFolds(y), refit: false };
  return async () =>
    (await gensvmGrid(x, y, { ...fixed, ...QUIETLY, returnTrainScore: false })).bestScore;
}

/** @param {{ backend: string, workload: GridWorkload | PcpWorkload }} request */
function timeHere({ backend, workload }) {
  process.env.GENSVM_PCP_BACKEND = backend;
  buildInfo();
  // The first run also pays for V8's compiling.
  return bestTime(searchOf(workload), 2);
}

measureInOwnProcesses(timeHere, (measure) => {
  const all = /** @type {(GridWorkload | PcpWorkload)[]} */ ([
    ...workloads('gensvm'),
    ...workloads('pcp'),
  ]);
  const rows = all.map((workload) => {
    const [native, wasm] = ['native', 'wasm'].map((backend) => measure({ backend, workload }));
    return {
      workload: workload.name,
      'native s': native.seconds,
      'WebAssembly s': wasm.seconds,
      ratio: wasm.seconds / native.seconds,
      'native best': native.value,
      'WebAssembly best': wasm.value,
    };
  });
  printTable(`WebAssembly against the native addon (${buildInfo().simd}), on one core`, rows);
  const ratios = rows.map((row) => row.ratio);
  printAgainstTarget('Geometric mean', geometricMean(ratios), { most: 3 });
  printAgainstTarget('Slowest workload', Math.max(...ratios), { most: 3 });
});
