import { formatCount } from '../../base/format';
import type { Dense } from '../../base/matrices';
import { requireMemory } from '../../machine/limits';
import { allocate } from '../../native/allocate';
import { callNative } from '../../native/jobs';
import { addon, type NativeModel } from '../native';

/**
 * The V of a model that keeps only `basisRows` of its training rows. See
 * native/gensvm/kernel/coefficients.h.
 */
export function makeV(model: NativeModel, basisRows: Int32Array, trainingRows: number): Dense {
  const what = `the V of ${formatCount(basisRows.length)} support vectors`;
  requireMemory(16 * basisRows.length ** 2, what, 'use project() or refit(), which need no V');
  const { columns, data: kept } = callNative(() => addon().gensvmCoefficients(model));
  const data = allocate(Float64Array, (1 + trainingRows) * columns);
  data.set(kept.subarray(0, columns));
  basisRows.forEach((row, j) => {
    data.set(kept.subarray((1 + j) * columns, (2 + j) * columns), (1 + row) * columns);
  });
  return { rows: 1 + trainingRows, columns, data };
}
