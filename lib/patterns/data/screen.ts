// A few huge values can pass for a source, and spoil their column's scale. So the values that stand
// far out are hidden while the sources are learnt. Whether they are events is decided afterwards.
import { inRanges, type Steps } from '../../base/pacing';
import type { Dense } from '../../input/matrix';
import { quantile, sortedColumn } from '../../pcp/tools/columns';

/** Far out is this many times the ninth decile in size: five standard deviations, for a normal. */
const FAR = 2.5;
/** Two columns belong together if they stand out in the same rows this often. */
const TOGETHER = { times: 5, shareOfRows: 0.01, shareOfOwn: 0.4 };

/** For each row that has some, the columns that stand out in it. */
export type Outliers = Map<number, number[]>;

export function* findFarValues(values: Dense): Steps<Outliers> {
  const { rows, columns, data } = values;
  const bounds = new Float64Array(columns);
  for (let j = 0; j < columns; j++) {
    const sizes = sortedColumn(values, j).filter(Boolean).map(Math.abs).sort();
    bounds[j] = FAR * quantile(sizes, 0.9);
    yield;
  }
  const outliers: Outliers = new Map();
  const look = (begin: number, end: number): void => {
    for (let i = begin; i < end; i++) {
      const far = [];
      for (let j = 0; j < columns; j++)
        if (Math.abs(data[i * columns + j]) > bounds[j]) far.push(j);
      if (far.length > 0) outliers.set(i, far);
    }
  };
  yield* inRanges(rows, look, columns);
  return outliers;
}

/** Keeps the lone ones. Columns that stand out together again and again are an occasional source. */
export function* withoutRecurring(outliers: Outliers, rows: number): Steps<Outliers> {
  const rowsOf = new Map<number, number[]>();
  for (const [row, columns] of outliers) {
    for (const column of columns)
      (rowsOf.get(column) ?? rowsOf.set(column, []).get(column))?.push(row);
  }
  const lone: Outliers = new Map([...outliers.keys()].map((row) => [row, []]));
  for (const [column, own] of rowsOf) {
    const shared = new Map<number, number>();
    for (const other of own.flatMap((row) => outliers.get(row) ?? [])) {
      if (other !== column) shared.set(other, (shared.get(other) ?? 0) + 1);
    }
    const { times, shareOfRows, shareOfOwn } = TOGETHER;
    const often = Math.max(times, shareOfRows * rows, shareOfOwn * own.length);
    for (const row of own) {
      const recurs = outliers.get(row)?.some((other) => (shared.get(other) ?? 0) >= often);
      if (!recurs) lone.get(row)?.push(column);
    }
    yield;
  }
  return lone;
}

/** A copy without those entries, and their number. */
export function without(values: Dense, outliers: Outliers): { kept: Dense; count: number } {
  const data = values.data.slice();
  let count = 0;
  for (const [row, columns] of outliers) {
    for (const column of columns) data[row * values.columns + column] = NaN;
    count += columns.length;
  }
  return { kept: { ...values, data }, count };
}
