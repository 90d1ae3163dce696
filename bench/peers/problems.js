// The data and the settings on which the libraries are compared.
const { readUci, referenceFolds } = require('../../harness/classification');

/** @typedef {import('./others').Problem} Problem */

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
 * The lambdas that do what these costs do, by λ ≈ 1 / (2Cn).
 * @param {number[]} costs
 * @param {number} rows
 */
const toLambdas = (costs, rows) => costs.map((C) => 1 / (2 * C * rows));

/**
 * Nine settings, in our terms and in libsvm's.
 * @param {Problem} problem
 */
function rbfGrids({ x }) {
  const C = [1, 10, 100];
  const gamma = [1, 6, 36].map((multiple) => multiple / x[0].length);
  const kernel = /** @type {const} */ ('rbf');
  return { ours: { kernel, gamma, lambda: toLambdas(C, x.length) }, theirs: { C, gamma } };
}

module.exports = { rbfGrids, readProblem, toLambdas };
