// Grid searches by the other libraries, each on one core.
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { accuracy, expandGrid } = require('gensvm-pcp');
const { bestTime, LONG_SECONDS } = require('../support/measure');

/** @typedef {{ x: number[][], y: number[], folds: number[] }} Problem */
/** @typedef {{ seconds: number, accuracy: number }} Outcome */
/**
 * @typedef {new (options: object) => { train(x: number[][], y: number[]): void,
 *   predict(x: number[][]): number[], free(): void }} Svm
 */

/** @param {object} job See scikit_learn.py. */
function runPython(job) {
  // Debian's python3-sklearn belongs to the system's Python, which may not be the first on PATH.
  const python = process.env.PYTHON ?? '/usr/bin/python3';
  const output = execFileSync(python, [path.join(__dirname, 'scikit_learn.py')], {
    input: JSON.stringify(job),
    env: { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' },
    encoding: 'utf8',
  });
  return JSON.parse(output);
}

/**
 * LinearSVC for a grid of C alone, and SVC for one with gamma.
 * @param {Problem} problem
 * @param {{ C: number[], gamma?: number[] }} grid
 * @returns {Outcome}
 */
const scikitLearn = (problem, grid) => runPython({ ...problem, grid, longSeconds: LONG_SECONDS });

/**
 * One fit of SVC, scored on other rows.
 * @param {{ x: number[][], y: number[], xTest: number[][], yTest: number[] }} data
 * @param {{ C: number, gamma: number, cache_size: number }} params
 * @returns {Outcome & { nSupport: number }}
 */
const svcFit = (data, params) => runPython({ ...data, params });

/** @returns {Promise<Svm>} The WebAssembly build, which is the faster of its two. */
async function loadLibsvm() {
  // Its loader takes a global fetch for a browser's, and would hand it a file path.
  const { fetch } = globalThis;
  Object.assign(globalThis, { fetch: undefined });
  try {
    return await require(require.resolve('libsvm-js/wasm'));
  } finally {
    Object.assign(globalThis, { fetch });
  }
}

/**
 * @param {Problem} problem
 * @param {{ C: number[], gamma: number[] }} grid
 * @returns {Promise<Outcome>}
 */
async function libsvmJs({ x, y, folds }, grid) {
  const Libsvm = await loadLibsvm();
  const splits = [...new Set(folds)].map((fold) => ({
    xTrain: x.filter((_, row) => folds[row] !== fold),
    yTrain: y.filter((_, row) => folds[row] !== fold),
    xTest: x.filter((_, row) => folds[row] === fold),
    yTest: y.filter((_, row) => folds[row] === fold),
  }));
  /** @param {{ C: number, gamma: number }} setting */
  const meanAccuracy = ({ C, gamma }) =>
    splits.reduce((mean, { xTrain, yTrain, xTest, yTest }) => {
      const svm = new Libsvm({ cost: C, gamma, quiet: true });
      svm.train(xTrain, yTrain);
      const score = accuracy(yTest, svm.predict(xTest));
      svm.free();
      return mean + score / splits.length;
    }, 0);
  const { seconds, value } = await bestTime(() =>
    Promise.resolve(expandGrid(grid).map(meanAccuracy)),
  );
  return { seconds, accuracy: Math.max(...value) };
}

module.exports = { libsvmJs, scikitLearn, svcFit };
