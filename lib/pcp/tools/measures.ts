import type { MeasuredInput } from '../../base/types';
import { fromZeroToOne, nonNegative } from '../../input/checks';
import { readMeasured } from '../../input/measured';
import { callNative } from '../../native/jobs';
import { pcpAddon } from '../fit/native';
import { defaultsFor } from '../fit/params';

/** The parameters that the solvers use for a matrix of this shape when none are given. */
export function getPcpDefaults(mat: MeasuredInput): { lambda: number; mu: number; eta: number } {
  return defaultsFor(readMeasured(mat, 'mat', { missing: true }));
}

/** How many singular values are at least `threshold` (default 1e-4) times the largest. */
export function matrixRank(mat: MeasuredInput, threshold?: number): number {
  if (threshold !== undefined) fromZeroToOne(threshold, 'threshold');
  const matrix = readMeasured(mat, 'mat', { empty: true });
  return matrix.data.length === 0 ? 0 : callNative(() => pcpAddon().pcpRank({ matrix, threshold }));
}

/**
 * The fraction of entries that are 0, or under `threshold` in size. The default is 1e-4, or 1% of
 * the matrix's root mean square if that is less. A missing entry is not zero.
 */
export function sparsity(mat: MeasuredInput, threshold?: number): number {
  if (threshold !== undefined) nonNegative(threshold, 'threshold');
  const { data } = readMeasured(mat, 'mat', { missing: true });
  const observed = data.filter((value) => !Number.isNaN(value));
  const meanSquare = observed.reduce((sum, value) => sum + value * value, 0) / observed.length;
  const least = threshold ?? Math.min(1e-4, 0.01 * Math.sqrt(meanSquare));
  return observed.filter((value) => value === 0 || Math.abs(value) < least).length / data.length;
}
