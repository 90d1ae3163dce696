import { formatNumber } from '../../base/format';
import { inRanges, type Steps } from '../../base/pacing';
import type { Dense } from '../../input/matrix';
import { callNative } from '../../native/jobs';
import { loadAddon } from '../../native/load';
import { isCode, type Limits } from './lod';

export interface Entry {
  row: number;
  column: number;
  value: number;
}

interface ExtremesAddon {
  /** The solvers' own rule. Infinity if too few values are neither 0 nor NaN. */
  pcpExtremeLimit(given: { values: Float64Array }): number;
}

export function describeEntry({ row, column, value }: Entry): string {
  return `the entry ${formatNumber(value)} in row ${row}, column ${column}`;
}

/** For each column, the size beyond which an entry is extreme beside the others of that column. */
export function* findExtremeLimits(matrix: Dense, lods: Limits[]): Steps<Float64Array> {
  const { rows, columns, data } = matrix;
  const limits = new Float64Array(columns);
  const values = new Float64Array(rows);
  for (let j = 0; j < columns; j++) {
    yield* inRanges(rows, (begin, end) => {
      for (let i = begin; i < end; i++) {
        const value = data[i * columns + j];
        values[i] = isCode(value, i, j, lods) ? NaN : value;
      }
    });
    limits[j] = callNative(() => loadAddon<ExtremesAddon>().pcpExtremeLimit({ values }));
    yield;
  }
  return limits;
}
