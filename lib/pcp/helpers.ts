import { deferred, nonNegative, numberWhere, seed } from '../input/checks';
import { readDense } from '../input/matrix';
import { readOptions, required } from '../input/options';
import { callNative } from '../native/jobs';
import type { MatrixInput } from '../types';
import {
  countHidden,
  drawHidden,
  findPool,
  holdOutName,
  testMatrices,
  type TestMatrices,
} from './hold-out';
import { readLimits } from './lod';
import { pcpAddon } from './native';
import { defaultsFor } from './params';
import { atOnce } from './steps';
import type { HoldOut, Lod } from './types';

const fromZeroToOne = numberWhere('from 0 to 1', (value) => value >= 0 && value <= 1);

/** The parameters that the solvers use for a matrix of this shape when none are given. */
export function getPcpDefaults(mat: MatrixInput): { lambda: number; mu: number; eta: number } {
  return defaultsFor(readDense(mat, 'mat', { missing: true }));
}

/** How many singular values are at least `threshold` (default 1e-4) times the largest. */
export function matrixRank(mat: MatrixInput, threshold?: number): number {
  if (threshold !== undefined) fromZeroToOne(threshold, 'threshold');
  const matrix = readDense(mat, 'mat', { empty: true });
  return matrix.data.length === 0 ? 0 : callNative(() => pcpAddon().pcpRank({ matrix, threshold }));
}

/**
 * The fraction of entries that are 0, or under `threshold` in size. The default is 1e-4, or 1% of
 * the matrix's root mean square if that is less. A missing entry is not zero.
 */
export function sparsity(mat: MatrixInput, threshold?: number): number {
  if (threshold !== undefined) nonNegative(threshold, 'threshold');
  const { data } = readDense(mat, 'mat', { missing: true });
  const observed = data.filter((value) => !Number.isNaN(value));
  const meanSquare = observed.reduce((sum, value) => sum + value * value, 0) / observed.length;
  const least = threshold ?? Math.min(1e-4, 0.01 * Math.sqrt(meanSquare));
  return observed.filter((value) => value === 0 || Math.abs(value) < least).length / data.length;
}

export interface CorruptOptions {
  /** Run k of a search hides what the seed k does. */
  seed: number;
  fraction: number;
  /** Default: 'observed'. */
  holdOut?: HoldOut;
  /** Negative entries below their limit are codes, which are never hidden. */
  lod?: Lod;
}

/** Hides a fraction of the entries: the same ones that R hides for that seed. */
export function corruptMatRandomly(mat: MatrixInput, options: CorruptOptions): TestMatrices {
  const schema = { seed, fraction: fromZeroToOne, holdOut: holdOutName, lod: deferred };
  const given = readOptions(options, schema);
  const matrix = readDense(mat, 'mat', { missing: true });
  const lod = readLimits(given.lod, 'lod', matrix);
  const pool = atOnce(findPool(matrix, lod ? [lod] : [], given.holdOut ?? 'observed'));
  const count = countHidden('fraction', required(given.fraction, 'fraction'), matrix, pool);
  const hidden = atOnce(drawHidden(pool, count, required(given.seed, 'seed')));
  return atOnce(testMatrices(matrix, hidden));
}
