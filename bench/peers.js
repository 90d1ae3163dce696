// gensvmGrid beside other libraries' searches: the same rows, folds and number of settings, on one
// core. They fit other models, so each time comes with the best cross-validated accuracy.
// `node bench/peers.js [data set…]`; needs Debian's python3-sklearn.
const { gensvmGrid } = require('gensvm-pcp');
const { readUci, referenceFolds } = require('../harness/classification');
const { libsvmJs, scikitLearn } = require('./peers/others');
const { bestTime, printTable } = require('./support/measure');

/** @typedef {import('./peers/others').Outcome} Outcome */
/** @typedef {import('./peers/others').Problem} Problem */

const DATA_SETS = ['iris', 'wine', 'glass', 'vehicle', 'satimage'];
const SAME_ACCURACY = 0.01;

// Nine settings each. The lambdas span what the costs do, by λ ≈ 1 / (2Cn).
const LINEAR_COSTS = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100];
const KERNEL_COSTS = [1, 10, 100];

/**
 * Every column from -1 to 1, as libsvm's authors advise. Only satimage is not so already.
 * @param {string} name
 * @returns {Problem}
 */
function readProblem(name) {
  const { x, y } = readUci(name);
  const ranges = x[0].map((_, j) =>
    [Math.min, Math.max].map((end) => end(...x.map((row) => row[j]))),
  );
  const scaled = x.map((row) =>
    ranges.map(([low, high], j) => (2 * row[j] - low - high) / (high - low || 1)),
  );
  return { x: scaled, y, folds: referenceFolds(y) };
}

/**
 * @param {Problem} problem
 * @param {import('gensvm-pcp').GensvmGridOptions['paramGrid']} paramGrid
 * @returns {Promise<Outcome>}
 */
async function ours({ x, y, folds }, paramGrid) {
  const options = { paramGrid, cv: folds, cores: 1, refit: false, returnTrainScore: false };
  const { seconds, value } = await bestTime(() => gensvmGrid(x, y, { ...options, verbose: false }));
  return { seconds, accuracy: value.bestScore ?? NaN };
}

/**
 * @param {Outcome} peer
 * @param {Outcome[]} own
 */
function verdict(peer, own) {
  const times = own
    .filter((o) => o.accuracy >= peer.accuracy - SAME_ACCURACY)
    .map((o) => o.seconds);
  if (times.length === 0) return 'BEHIND in accuracy';
  const ratio = peer.seconds / Math.min(...times);
  return ratio >= 1 ? `${ratio.toFixed(1)}× ahead` : `${(1 / ratio).toFixed(1)}× BEHIND`;
}

/** @param {string} name */
async function compareOn(name) {
  const problem = readProblem(name);
  const gamma = [1, 6, 36].map((multiple) => multiple / problem.x[0].length);
  const lambdas = (/** @type {number[]} */ costs) =>
    costs.map((C) => 1 / (2 * C * problem.y.length));
  const own = {
    'GenSVM linear': await ours(problem, { lambda: lambdas(LINEAR_COSTS) }),
    'GenSVM rbf': await ours(problem, { kernel: 'rbf', gamma, lambda: lambdas(KERNEL_COSTS) }),
  };
  const peers = {
    LinearSVC: scikitLearn(problem, { C: LINEAR_COSTS }),
    SVC: scikitLearn(problem, { C: KERNEL_COSTS, gamma }),
    'libsvm-js': await libsvmJs(problem, { C: KERNEL_COSTS, gamma }),
  };
  printTable(name, [
    ...Object.entries(own).map(([search, outcome]) => ({ search, ...outcome })),
    ...Object.entries(peers).map(([search, outcome]) => ({
      search,
      ...outcome,
      'to that accuracy, we are': verdict(outcome, Object.values(own)),
    })),
  ]);
}

async function main() {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : DATA_SETS)
    await compareOn(name);
}

void main();
