import { brokenRule, invalidData } from './errors';

/** Row-major, with NaN where an entry is missing. */
export interface Dense {
  rows: number;
  columns: number;
  data: Float64Array;
}

export function readSize(value: unknown, path: string): number {
  if (Number.isSafeInteger(value) && (value as number) >= 0) return value as number;
  throw invalidData(brokenRule(path, 'a whole number of at least 0', value));
}

/** Compressed sparse rows, each naming a column at most once. */
export interface Sparse {
  rows: number;
  columns: number;
  values: Float64Array;
  columnIndices: Int32Array;
  rowStarts: Int32Array;
}

/** GenSVM's `x`, checked and copied. */
export type Features = Dense | Sparse;

export function isSparse(x: Features): x is Sparse {
  return 'rowStarts' in x;
}

/** For each row, the first column that has its largest value. */
export function winnersOf({ rows, columns, data }: Dense): Int32Array {
  const winners = new Int32Array(rows);
  for (let row = 0, first = 0; row < rows; row++, first += columns) {
    let best = 0;
    for (let k = 1; k < columns; k++) if (data[first + k] > data[first + best]) best = k;
    winners[row] = best;
  }
  return winners;
}
