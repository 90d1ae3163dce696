import { formatCount, formatNumber } from '../../base/format';
import type { Dense } from '../../base/matrices';
import { inRanges, type Steps } from '../../base/steps';
import { callNative } from '../../native/jobs';
import { loadAddon } from '../../native/load';
import { isCode, type Limits } from './lod';

export interface Entry {
  row: number;
  column: number;
  value: number;
}

/** A value that is repeated, and lies far beyond all others, though it is not extreme. */
export interface LikelyCode {
  value: number;
  count: number;
}

interface ColumnScreening {
  /** The size beyond which an entry is extreme. Infinity if too few are neither 0 nor NaN. */
  limit: number;
  likelyCode?: LikelyCode;
}

interface ExtremesAddon {
  pcpScreenColumn(given: { values: Float64Array }): ColumnScreening;
}

export function describeEntry({ row, column, value }: Entry): string {
  return `the entry ${formatNumber(value)} in row ${row}, column ${column}`;
}

/** `follower` is what the value may mislead. */
export function describeCode(
  { value, count }: LikelyCode,
  place: string,
  follower: string,
): string {
  return (
    `${formatNumber(value)} stands ${formatCount(count)} times in ${place}, far beyond the other ` +
    `values, so ${follower} may follow it; if that is a code for a missing value, make it NaN`
  );
}

/** Judges each column alone, by the solvers' own rules. */
export function* screenColumns(matrix: Dense, lods: Limits[]): Steps<ColumnScreening[]> {
  const { rows, columns, data } = matrix;
  const found = [];
  const values = new Float64Array(rows);
  for (let j = 0; j < columns; j++) {
    yield* inRanges(rows, (begin, end) => {
      for (let i = begin; i < end; i++) {
        const value = data[i * columns + j];
        values[i] = isCode(value, i, j, lods) ? NaN : value;
      }
    });
    found.push(callNative(() => loadAddon<ExtremesAddon>().pcpScreenColumn({ values })));
    yield;
  }
  return found;
}

/** For each column, the size beyond which an entry is extreme beside the others of that column. */
export function* findExtremeLimits(matrix: Dense, lods: Limits[]): Steps<Float64Array> {
  return Float64Array.from(yield* screenColumns(matrix, lods), ({ limit }) => limit);
}
