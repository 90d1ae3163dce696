import { atOnce, type Steps } from '../base/steps';
import type { Label } from '../base/types';
import { groupedFolds, holdOut, stratifiedFolds, type RowSplit } from '../gensvm/splits/assign';
import { classSizes, decode, selectLabels, type Coded } from '../input/labels';
import { RGenerator } from '../random/generator';
import { selectTableRowsInSteps, type Table, type TableColumn } from '../table/columns';

/** Labelled rows, with only the columns to learn from. */
export interface Problem {
  x: Table;
  y: Coded<Label>;
  /** Rows that must stay on one side of every split. */
  groups: Coded<Label> | null;
  weights?: Float64Array | undefined;
  /** Each row's place in time, rising. Every test row is then later than the rows learnt from. */
  times?: Float64Array | undefined;
}

export function withColumns(problem: Problem, keeps: (column: TableColumn) => boolean): Problem {
  return { ...problem, x: { rows: problem.x.rows, columns: problem.x.columns.filter(keeps) } };
}

/** What a call has to tell: its choices, and its doubts. */
export interface Remarks {
  notes: string[];
  warnings: string[];
}

export function labelsOf({ classes, codes }: Coded<Label>): Label[] {
  return decode(classes, codes);
}

/** How many rows or groups a split can tell apart. */
export function unitsOf({ x, groups }: Problem): number {
  return groups?.classes.length ?? x.rows;
}

/** How many rows each class has or, with groups, in how many of them it occurs. */
export function spreadOf({ y, groups }: Problem): number[] {
  if (!groups) return [...classSizes(y)];
  const seen = y.classes.map(() => new Set<number>());
  y.codes.forEach((code, row) => seen[code].add(groups.codes[row]));
  return seen.map(({ size }) => size);
}

/** The rows, of so many, for which `test` holds. */
export function rowsWhere(rows: number, test: (row: number) => boolean): Int32Array {
  const found = new Int32Array(rows);
  let count = 0;
  for (let row = 0; row < rows; row++) if (test(row)) found[count++] = row;
  return found.slice(0, count);
}

export const subset = (problem: Problem, rows: Int32Array): Problem =>
  atOnce(subsetInSteps(problem, rows));

export function* subsetInSteps(
  { x, y, groups, weights, times }: Problem,
  rows: Int32Array,
): Steps<Problem> {
  return {
    weights: weights && Float64Array.from(rows, (row) => weights[row]),
    times: times && Float64Array.from(rows, (row) => times[row]),
    x: yield* selectTableRowsInSteps(x, rows),
    y: selectLabels(y, rows),
    groups: groups && selectLabels(groups, rows),
  };
}

/** A sample in which each class has its share, or the problem itself if it is small enough. */
export function atMost(problem: Problem, rows: number, seed: number): Problem {
  if (problem.x.rows <= rows) return problem;
  const { classes, codes } = problem.y;
  const isTaken = new Uint8Array(codes.length);
  const counts = new Int32Array(classes.length);
  const take = (row: number): void => {
    counts[codes[row]] += 1 - isTaken[row];
    isTaken[row] = 1;
  };
  holdOut(codes, rows, new RGenerator(seed)).test.forEach(take);
  // Its share could leave a rare class with nothing to learn from.
  codes.forEach((code, row) => counts[code] < FEWEST_SAMPLED && take(row));
  return subset(
    problem,
    rowsWhere(codes.length, (row) => isTaken[row] === 1),
  );
}

const FEWEST_SAMPLED = 10;

/** A fold for each row. There are fewer folds than `most` if there are fewer rows or groups. */
export function foldsOf(problem: Problem, most: number, seed: number): Int32Array {
  const { y, groups } = problem;
  const [count, random] = [Math.min(most, unitsOf(problem)), new RGenerator(seed)];
  return groups ? groupedFolds(y, groups, count, random) : stratifiedFolds(y.codes, count, random);
}

/**
 * At most `count` stretches of the last `share` of the rows, each with the rows before it to learn
 * from. Rows of one moment, or of one group, stay on one side.
 */
export function forwardSplits(
  { x, y, groups, times }: Problem,
  count: number,
  share = 0.5,
): RowSplit[] {
  const cuts = Array.from({ length: count + 1 }, (_, i) => {
    let cut = Math.max(1, Math.round(x.rows * (1 - share + (share * i) / count)));
    while (times && cut < x.rows && times[cut] === times[cut - 1]) cut++;
    return cut;
  });
  return cuts.slice(1).flatMap((end, i) => {
    const test = rowsWhere(end, (row) => row >= cuts[i]);
    const tested = new Set(groups && test.map((row) => groups.codes[row]));
    const train = rowsWhere(cuts[i], (row) => !groups || !tested.has(groups.codes[row]));
    const isLearnable = train.some((row) => y.codes[row] !== y.codes[train[0]]);
    return test.length > 0 && isLearnable ? [{ train, test }] : [];
  });
}

/** What `cv` takes: forward splits if the rows have an order and allow any, or else folds. */
export function splitsOf(problem: Problem, count: number, seed: number): RowSplit[] | Int32Array {
  const forward = problem.times ? forwardSplits(problem, count) : [];
  return forward.length > 0 ? forward : foldsOf(problem, count, seed);
}
