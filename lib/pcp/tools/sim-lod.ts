import type { MeasuredInput } from '../../base/types';
import { finiteNumber, fromZeroToOne } from '../../input/checks';
import { lazyMatrix } from '../../input/lazy-matrix';
import { readMeasured } from '../../input/measured';
import { readOptions } from '../../input/options';
import type { TestMatrices } from '../data/hold-out';
import { quantile, sortedColumn } from './columns';

export interface SimLod extends TestMatrices {
  /** Each column's limit; -Infinity for a column with nothing observed. */
  lod: number[];
}

/**
 * Makes each column's quantile `q` its limit of detection, and hides the entries under it. They
 * become NaN, as in pcpr, or else `code`: with -1, `corrupted` and `lod` go straight to a solver.
 */
export function simLod(
  mat: MeasuredInput,
  q: number,
  options?: { code?: number | undefined },
): SimLod {
  fromZeroToOne(q, 'q');
  const { code = NaN } = readOptions(options, { code: finiteNumber });
  const matrix = readMeasured(mat, 'mat', { missing: true });
  const lod = Array.from({ length: matrix.columns }, (_, j) => {
    const limit = quantile(sortedColumn(matrix, j), q);
    return Number.isNaN(limit) ? -Infinity : limit;
  });
  const mask = matrix.data.map((value, at) => Number(value < lod[at % matrix.columns]));
  const corrupted = matrix.data.map((value, at) => (mask[at] ? code : value));
  return { corrupted: lazyMatrix(matrix, corrupted), mask: lazyMatrix(matrix, mask), lod };
}
