// A normal distribution of the rows. What a row leaves open it draws towards the mean, so its
// guesses never blow up.
import { EigenvalueDecomposition } from 'ml-matrix';
import { dot } from '../../base/dot';
import { indices } from '../../base/order';
import type { Steps } from '../../base/steps';

const ROUNDS = 6;
/** The share of each variance that is added to it, so that a repeated column leaves an inverse. */
const RIDGE = 1e-3;

export interface Gaussian {
  means: number[];
  /** The inverse of the covariance. */
  precision: number[][];
}

/** Inverts a positive definite matrix in place. Most have one or two rows, too few for a library. */
function invert(matrix: number[][]): number[][] {
  for (let k = 0; k < matrix.length; k++) {
    const own = matrix[k];
    const pivot = own[k];
    own[k] = 1;
    for (let b = 0; b < own.length; b++) own[b] /= pivot;
    for (const row of matrix) {
      if (row === own) continue;
      const factor = row[k];
      row[k] = 0;
      for (let b = 0; b < own.length; b++) row[b] -= factor * own[b];
    }
  }
  return matrix;
}

export const gapsOf = (row: readonly number[]): number[] =>
  row.flatMap((value, j) => (Number.isNaN(value) ? [j] : []));

/** The row less the means, with the expected values at `gaps`; and the covariance of those. */
export function complete(
  { means, precision }: Gaussian,
  row: readonly number[],
  gaps: number[],
): { centred: number[]; doubt: number[][] } {
  const centred = row.slice();
  for (let j = 0; j < row.length; j++) centred[j] -= means[j];
  for (const gap of gaps) centred[gap] = 0;
  const doubt = invert(gaps.map((a) => gaps.map((b) => precision[a][b])));
  const pulls = gaps.map((a) => dot(precision[a], centred));
  gaps.forEach((gap, a) => (centred[gap] = -dot(doubt[a], pulls)));
  return { centred, doubt };
}

/** By expectation and maximisation, from independent columns of variance `levels`. */
function* estimate(
  rows: number[][],
  levels: number[],
): Steps<Gaussian & { covariance: number[][] }> {
  const all = indices(levels.length);
  const inverseOf = (matrix: number[][]): number[][] => invert(matrix.map((row) => row.slice()));
  const gapsByRow = rows.map(gapsOf);
  let covariance = all.map((a) => all.map((b) => (a === b ? levels[a] : 0)));
  let fit = { means: all.map(() => 0), precision: inverseOf(covariance) };
  for (let round = 0; round < ROUNDS; round++) {
    const shift = all.map(() => 0);
    const sums = all.map(() => all.map(() => 0));
    for (const [i, row] of rows.entries()) {
      const gaps = gapsByRow[i];
      const { centred, doubt } = complete(fit, row, gaps);
      for (let a = 0; a < all.length; a++) {
        const own = sums[a];
        const value = centred[a];
        shift[a] += value / rows.length;
        for (let b = 0; b <= a; b++) own[b] += value * centred[b];
      }
      gaps.forEach((gap, a) => gaps.forEach((other, b) => (sums[gap][other] += doubt[a][b])));
      if (i % 64 === 0) yield;
    }
    covariance = all.map((a) =>
      all.map((b) => {
        const moment = sums[Math.max(a, b)][Math.min(a, b)] / rows.length - shift[a] * shift[b];
        return a === b ? (1 + RIDGE) * moment + RIDGE ** 2 * levels[a] : moment;
      }),
    );
    fit = { means: fit.means.map((mean, j) => mean + shift[j]), precision: inverseOf(covariance) };
  }
  return { ...fit, covariance };
}

/**
 * The distributions with 1 to `mostRank` common factors, by Jöreskog's image factor analysis: a
 * column's noise is in proportion to what the others cannot predict of it. `levels` are the
 * columns' mean squares.
 */
export function* factorModels(
  rows: number[][],
  levels: number[],
  mostRank: number,
): Steps<Gaussian[]> {
  const { means, precision, covariance } = yield* estimate(rows, levels);
  const all = indices(levels.length);
  const weights = all.map((j) => Math.sqrt(precision[j][j]));
  const weighted = all.map((a) => all.map((b) => covariance[a][b] * (weights[a] * weights[b])));
  const { realEigenvalues: rising, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(
    weighted,
    { assumeSymmetric: true },
  );
  yield;
  return indices(mostRank).map((below) => {
    const first = all.length - below - 1;
    const noise = rising.slice(0, first).reduce((sum, value) => sum + value) / first;
    const entry = (a: number, b: number): number => {
      let sum = Number(a === b) / noise;
      for (let k = first; k < all.length; k++) {
        sum += vectors.get(a, k) * vectors.get(b, k) * (1 / rising[k] - 1 / noise);
      }
      return sum * weights[a] * weights[b];
    };
    return { means, precision: all.map((a) => all.map((b) => entry(a, b))) };
  });
}
