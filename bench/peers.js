// gensvmGrid beside other libraries' searches: the same rows, folds and number of settings, on one
// core. They fit other models, so each time comes with the best cross-validated accuracy.
// `node bench/peers.js [--rbf] [data set…]`; --rbf leaves out all but the RBF search and SVC.
// Needs Debian's python3-sklearn.
const { gensvmGrid } = require('gensvm-pcp');
const { libsvmJs, scikitLearn } = require('./peers/others');
const { rbfGrids, readProblem, toLambdas } = require('./peers/problems');
const { bestTime, geometricMean, printAgainstTarget, printTable } = require('./support/measure');

/** @typedef {import('./peers/others').Outcome} Outcome */
/** @typedef {import('./peers/others').Problem} Problem */

const DATA_SETS = ['iris', 'wine', 'glass', 'vehicle', 'satimage'];
/** On these only the RBF search runs, beside SVC. */
const RBF_DATA_SETS = ['vowel', 'car', 'zip.test'];
const SAME_ACCURACY = 0.01;

const LINEAR_COSTS = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100];

/**
 * @param {Problem} problem
 * @param {import('gensvm-pcp').GensvmGridOptions['paramGrid']} paramGrid
 * @returns {Promise<Outcome>}
 */
async function ours({ x, y, folds }, paramGrid) {
  const options = { paramGrid, cv: folds, cores: 1, refit: false, returnTrainScore: false };
  const { seconds, value } = await bestTime(() =>
    gensvmGrid(x, y, { ...options, kernelEigenCutoff: 0, verbose: false }),
  );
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

/**
 * @param {string} name
 * @param {boolean} rbfOnly
 * @returns {Promise<{ rbf: Outcome, svc: Outcome }>}
 */
async function compareOn(name, rbfOnly) {
  const problem = readProblem(name);
  const grids = rbfGrids(problem);
  const rbf = await ours(problem, grids.ours);
  const svc = scikitLearn(problem, grids.theirs);
  if (rbfOnly) return { rbf, svc };

  const lambda = toLambdas(LINEAR_COSTS, problem.y.length);
  const own = { 'GenSVM linear': await ours(problem, { lambda }), 'GenSVM rbf': rbf };
  const peers = {
    LinearSVC: scikitLearn(problem, { C: LINEAR_COSTS }),
    SVC: svc,
    'libsvm-js': await libsvmJs(problem, grids.theirs),
  };
  printTable(name, [
    ...Object.entries(own).map(([search, outcome]) => ({ search, ...outcome })),
    ...Object.entries(peers).map(([search, outcome]) => ({
      search,
      ...outcome,
      'to that accuracy, we are': verdict(outcome, Object.values(own)),
    })),
  ]);
  return { rbf, svc };
}

async function main() {
  const named = process.argv.slice(2).filter((word) => !word.startsWith('-'));
  const rows = [];
  for (const data of named.length > 0 ? named : [...DATA_SETS, ...RBF_DATA_SETS]) {
    const rbfOnly = process.argv.includes('--rbf') || RBF_DATA_SETS.includes(data);
    const { rbf, svc } = await compareOn(data, rbfOnly);
    rows.push({
      data,
      ...rbf,
      'SVC seconds': svc.seconds,
      'SVC accuracy': svc.accuracy,
      'we are': verdict(svc, [rbf]),
    });
  }
  printTable('The RBF search beside SVC', rows);
  const ratios = rows.map((row) => row['SVC seconds'] / row.seconds);
  printAgainstTarget("SVC's time over ours, at worst", Math.min(...ratios), { least: 1 });
  printAgainstTarget('As a geometric mean', geometricMean(ratios), { least: 5 });
}

void main();
