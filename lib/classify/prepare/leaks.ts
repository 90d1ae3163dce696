// Ways in which a table can make a model look better than it will be on new rows.
import type { Steps } from '../../base/steps';
import type { Label } from '../../base/types';
import { quote } from '../../base/wording';
import { classSizes, readLabels, type Coded } from '../../input/labels';
import { hasLevels, selectTableRows, type Table, type TableColumn } from '../../table/columns';
import { keysOf, shareOfSteps, type Profile } from '../../table/roles/profile';
import { atMost, rowsWhere, subset, type Problem } from '../problem';
import { isExtra } from './extras';

/**
 * A column that alone removes this share of the baseline's errors is suspect. An honest measurement
 * comes nearer than an honest code does: the width of an iris's petal removes 0.93.
 */
export const GIVES_AWAY = { numbers: 0.97, levels: 0.9 };
const FEWEST_ERRORS = 10;
const SAMPLED_CELLS = 1e6;

/** A copy in which a gap is a value like any other. */
function comparableKeys(column: TableColumn): Float64Array {
  return keysOf(column).map((key) => (Number.isNaN(key) ? Number.MAX_VALUE : key));
}

/** Guesses each row's class from the other rows with its value, or else from the next lower value. */
function errorsFromAlone(column: TableColumn, { codes }: Coded<Label>): number {
  const keys = comparableKeys(column);
  const order = codes.map((_, row) => row).sort((a, b) => keys[a] - keys[b]);
  let right = 0;
  for (let begin = 0, end = 0; begin < order.length; begin = end) {
    while (end < order.length && keys[order[end]] === keys[order[begin]]) end++;
    if (end - begin === 1) {
      right += Number(codes[order[begin]] === codes[order[begin > 0 ? begin - 1 : 1]]);
      continue;
    }
    const counts = new Map<number, number>();
    for (const row of order.subarray(begin, end)) {
      counts.set(codes[row], (counts.get(codes[row]) ?? 0) + 1);
    }
    const [most, next = 0] = [...counts.values()].sort((a, b) => b - a);
    if (most > next) right += most;
  }
  return order.length - right;
}

/** One row of each group, since a row's copy would give its class away in any column. */
function withoutCopies(problem: Problem): Problem {
  const { groups, x } = problem;
  if (!groups || groups.classes.length < FEWEST_ORIGINALS) return problem;
  const lastOf = new Map(
    Array.from(groups.codes, (group, row) => [
      group * problem.y.classes.length + problem.y.codes[row],
      row,
    ]),
  );
  const kept = new Set(lastOf.values());
  return subset(
    problem,
    rowsWhere(x.rows, (row) => kept.has(row)),
  );
}

/** For each column, the share of the baseline's errors that it removes alone. */
export function* strengthsAlone(problem: Problem): Steps<number[]> {
  const rows = Math.min(Math.max(SAMPLED_CELLS / problem.x.columns.length, 200), 5000);
  const { x, y } = atMost(withoutCopies(problem), Math.ceil(rows), 0);
  const baseline = Math.max(x.rows - Math.max(...classSizes(y)), 1);
  const strengths: number[] = [];
  for (const column of x.columns) {
    // One more error than seen keeps a handful of rows from proving anything.
    const errors = errorsFromAlone(column, y) + Number(baseline < FEWEST_ERRORS);
    strengths.push(1 - errors / baseline);
    yield;
  }
  return strengths;
}

export const givesAway = (name: string): string =>
  `The column ${quote(name)} gives the label away almost alone. If it is not known ` +
  'before the label is, ignore it: the estimate would not hold for new rows.';

/** Warnings about single columns. `profiles` and `strengths` are in the order of the columns. */
export function doubtsOf({ y }: Problem, profiles: Profile[], strengths: number[]): string[] {
  const isSortedByClass = shareOfSteps(y.codes, (step) => step !== 0) < 0.1;
  return profiles.flatMap(({ column, filled, distinct }, i) => {
    if (isExtra(column)) return [];
    if (strengths[i] >= GIVES_AWAY[hasLevels(column) ? 'levels' : 'numbers'])
      return givesAway(column.name);
    const isOrdered = column.type === 'number' && distinct > Math.max(filled.length / 2, 20);
    if (!isOrdered || !isSortedByClass || shareOfSteps(filled, (step) => step < 0) > 0) return [];
    return (
      `The column ${quote(column.name)} rises from row to row, and the classes come in runs. ` +
      'If it is a serial number or a time, ignore it: the estimate would not hold for new rows.'
    );
  });
}

/** The chance that two rows share a column's value. */
function chanceOfMatch(keys: Float64Array): number {
  const sorted = keys.slice().sort();
  let pairs = 0;
  for (let i = 1, run = 0; i < sorted.length; i++) {
    run = sorted[i] === sorted[i - 1] ? run + 1 : 0;
    pairs += run;
  }
  return pairs / ((sorted.length * (sorted.length - 1)) / 2);
}

/** Below this share, copies move no estimate. */
const FEWEST_COPIES = 0.02;
/** Fewer different rows could not be split. */
const FEWEST_ORIGINALS = 20;
/** Columns that go together match more often than independent ones, so chance gets a wide berth. */
const BEYOND_CHANCE = 1000;

/** A 52-bit hash of each row. A collision would only keep two rows in one fold. */
function* hashRows({ rows, columns }: Table): Steps<Float64Array> {
  const [low, high] = [new Int32Array(rows), new Int32Array(rows)];
  const mix = (hash: number, word: number, factor: number): number => {
    const mixed = Math.imul(hash ^ word, factor);
    return (mixed ^ (mixed >>> 15)) + 1;
  };
  for (const column of columns) {
    const words = new Int32Array(comparableKeys(column).buffer);
    for (let row = 0; row < rows; row++) {
      const [first, second] = [words[2 * row], words[2 * row + 1]];
      low[row] = mix(mix(low[row], first, 0x85ebca6b), second, 0x85ebca6b);
      high[row] = mix(mix(high[row], second, 0xc2b2ae35), first, 0xc2b2ae35);
    }
    yield;
  }
  return new Float64Array(low).map((hash, row) => hash * 2 ** 20 + (high[row] >>> 12));
}

/**
 * Rows that are copies of each other, as groups, if there are many more than chance explains.
 * A model that has learnt one copy would be tested on another.
 */
export function* findCopies({ x }: Problem): Steps<Coded<Label> | null> {
  const hashes = yield* hashRows(x);
  const share = shareOfSteps(hashes.slice().sort(), (step) => step === 0);
  if (share < FEWEST_COPIES) return null;
  const copies = readLabels<Label>(hashes, 'rows');
  const originals = new Int32Array(copies.classes.length);
  if (originals.length < FEWEST_ORIGINALS) return null;
  copies.codes.forEach((code, row) => (originals[code] = row));

  let byChance = x.rows;
  for (const column of selectTableRows(x, originals).columns) {
    byChance *= chanceOfMatch(comparableKeys(column));
    if (share > BEYOND_CHANCE * byChance) return copies;
    yield;
  }
  return null;
}
