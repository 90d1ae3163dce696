// Lets a test or benchmark decide the error that a PCP search finds for each setting and run.
const { corruptMatRandomly, Matrix } = require('gensvm-pcp');

const ONES = Matrix.ones(8, 5);
const HIDDEN_SHARE = 0.2;

/** @param {Matrix} matrix */
const gapsOf = (matrix) => matrix.to1DArray().map(Number.isNaN).join();

/**
 * The first two arguments of a search that hides a fifth of the entries.
 * @template {object} Setting
 * @param {(setting: Setting, run: number) => number} errorOf Runs count from 0.
 * @param {number} [runs]
 * @returns {[Matrix, (D: Matrix, setting: Setting) => { L: Matrix, S: Matrix }]}
 */
function withErrors(errorOf, runs = 1) {
  const hiddenIn = (/** @type {number} */ run) =>
    gapsOf(corruptMatRandomly(ONES, { seed: run + 1, fraction: HIDDEN_SHARE }).corrupted);
  const runOf = new Map(Array.from({ length: runs }, (_, run) => [hiddenIn(run), run]));
  return [
    ONES,
    (D, setting) => ({
      L: Matrix.mul(ONES, 1 - errorOf(setting, Number(runOf.get(gapsOf(D))))),
      S: Matrix.mul(ONES, 0),
    }),
  ];
}

module.exports = { withErrors };
