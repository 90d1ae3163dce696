import type { Dense } from '../../base/matrices';
import { inRanges, type Steps } from '../../base/steps';
import { allocate } from '../../native/allocate';
import { limitAt } from '../../pcp/data/lod';
import type { Measurements } from './measurements';

/** How a table's numbers become those that are fitted. */
export interface Recipe {
  /** The columns that take part. */
  columns: number[];
  /** A divisor for every column of the table. */
  scales: number[];
  zeroesNegatives: boolean;
}

/** A value under its limit stands at half of it, which is what a hidden one is scored against. */
export interface Samples {
  values: Dense;
  /** In the shape of `values`. */
  limits: Dense | null;
}

export function emptyMatrix(rows: number, columns: number): Dense {
  return { rows, columns, data: allocate(Float64Array, rows * columns) };
}

export const countGaps = ({ data }: Dense): number =>
  data.reduce((count, value) => count + Number(Number.isNaN(value)), 0);

/** Of these rows, or of all. */
export function* toSamples(
  { data: table, lod }: Pick<Measurements, 'data' | 'lod'>,
  { columns, scales, zeroesNegatives }: Recipe,
  rows?: ArrayLike<number>,
): Steps<Samples> {
  const values = emptyMatrix(rows?.length ?? table.rows, columns.length);
  const limits = lod && emptyMatrix(values.rows, values.columns);
  const convert = (begin: number, end: number): void => {
    for (let i = begin, at = begin * columns.length; i < end; i++) {
      const row = rows ? rows[i] : i;
      for (const column of columns) {
        const value = table.data[row * table.columns + column];
        const limit = lod ? limitAt(lod, row, column) : -Infinity;
        const kept = value < limit ? limit / 2 : zeroesNegatives ? Math.max(value, 0) : value;
        if (limits) limits.data[at] = limit / scales[column];
        values.data[at++] = kept / scales[column];
      }
    }
  };
  yield* inRanges(values.rows, convert, columns.length);
  return { values, limits };
}
