// Rows that are not independent: those that resemble the rows beside them, and near copies.
import type { Steps } from '../../base/steps';
import type { Label } from '../../base/types';
import { readLabels, type Coded } from '../../input/labels';
import { RGenerator } from '../../random/generator';
import { hasLevels } from '../../table/columns';
import { rowsWhere, spreadOf, subset, type Problem } from '../problem';

const MOST_COLUMNS = 30;
const FEWEST_ROWS = 40;
/** Neighbours that differ by less than this share of what other rows of their class do are alike. */
const ALIKE = 0.5;
const PROBES = 100;
/** The most rows that one subject is taken to have. */
const MOST_REPLICATES = 60;
const MOST_GROUPED_ROWS = 20_000;
const FEWEST_GROUPS = 10;
/** So large a jump in the distances to a row's neighbours, for so many rows, ends its copies. */
const JUMPS = [
  { factor: 300, share: 0.05, columns: 2 },
  { factor: 2.5, share: 0.5, columns: 3 },
];

/** The measured columns with no gap to speak of, each in units of its mean deviation. */
function measuredColumns({ x }: Problem): Float64Array[] {
  const found: Float64Array[] = [];
  for (const column of x.columns) {
    if (found.length === MOST_COLUMNS) break;
    const parts =
      column.type === 'vector'
        ? Math.min(column.size, MOST_COLUMNS - found.length)
        : Number(column.type === 'number');
    for (let part = 0; part < parts && !hasLevels(column); part++) {
      const size = column.values.length / x.rows;
      const values = new Float64Array(x.rows).map((_, row) => column.values[row * size + part]);
      const sample = values.subarray(0, 2000).filter(Number.isFinite);
      if (new Set(sample).size < Math.max(20, sample.length / 8)) continue;
      const mean = sample.reduce((sum, value) => sum + value / sample.length, 0);
      const spread = sample.reduce((sum, value) => sum + Math.abs(value - mean) / sample.length, 0);
      found.push(values.map((value) => (Number.isNaN(value) ? 0 : (value - mean) / spread)));
    }
  }
  return found;
}

/** Whether most columns change little from a row to the next, and so does the label. */
export function resemblesNeighbours(problem: Problem): boolean {
  const length = Math.min(problem.x.rows, 5000);
  const first = subset(
    problem,
    rowsWhere(length, () => true),
  );
  const { codes } = first.y;
  const members = first.y.classes.map((_, code) => rowsWhere(length, (row) => codes[row] === code));
  const pairs = rowsWhere(length - 1, (row) => codes[row] === codes[row + 1]);
  const byChance = members.reduce((sum, own) => sum + (own.length / length) ** 2, 0);
  if (length < FEWEST_ROWS || pairs.length / length < byChance + 0.25 * (1 - byChance))
    return false;
  const random = new RGenerator(1);
  const strangers = pairs.map(
    (row) => members[codes[row]][random.index(members[codes[row]].length)],
  );
  const columns = measuredColumns(first);
  const areAlike = (values: Float64Array): boolean =>
    pairs.reduce(
      (sum, row, i) =>
        sum +
        Math.abs(values[row] - values[row + 1]) -
        ALIKE * Math.abs(values[row] - values[strangers[i]]),
      0,
    ) < 0;
  // A table may be sorted by any one column.
  return columns.filter(areAlike).length > Math.max(columns.length / 2, columns.length > 1 ? 1 : 0);
}

/** Groups of rows that lie far nearer to each other than to any other row, if the table has such. */
export function* findNearCopies(problem: Problem): Steps<Coded<Label> | null> {
  const { rows } = problem.x;
  const columns = rows < FEWEST_ROWS || rows > MOST_GROUPED_ROWS ? [] : measuredColumns(problem);
  if (columns.length < 2) return null;
  const squaresFrom = (row: number): Float64Array => {
    const squares = new Float64Array(rows);
    for (const values of columns)
      for (let other = 0; other < rows; other++)
        squares[other] += (values[row] - values[other]) ** 2;
    return squares;
  };
  const jumps: { factor: number; reach: number }[] = [];
  const probes = Math.min(PROBES, rows);
  for (let probe = 0; probe < probes; probe++) {
    const near = smallest(
      squaresFrom(Math.floor((probe * rows) / probes)),
      Math.min(MOST_REPLICATES, Math.floor(rows / FEWEST_GROUPS) + 2),
    );
    const at = near.reduce(
      (best, _, i) => (near[i + 1] / near[i] > near[best + 1] / near[best] ? i : best),
      0,
    );
    jumps.push({
      factor: Math.sqrt(near[at + 1] / near[at]),
      reach: Math.sqrt(near[at + 1] * near[at]),
    });
    yield;
  }
  const reaches = JUMPS.map((rule) => ({
    rule,
    found: jumps.filter(({ factor }) => factor > rule.factor),
  }))
    .find(({ rule, found }) => columns.length >= rule.columns && found.length > rule.share * probes)
    ?.found.map(({ reach }) => reach)
    .sort((a, b) => a - b);
  if (!reaches) return null;
  const leaders = new Int32Array(rows).fill(-1);
  for (let row = 0; row < rows; row++) {
    if (leaders[row] >= 0) continue;
    squaresFrom(row).forEach(
      (square, other) =>
        leaders[other] < 0 && square <= reaches[reaches.length >> 1] && (leaders[other] = row),
    );
    yield;
  }
  const groups = readLabels<Label>(leaders, 'rows');
  return groups.classes.length >= FEWEST_GROUPS &&
    spreadOf({ ...problem, groups }).filter((count) => count >= 3).length >= 2
    ? groups
    : null;
}

/** The `count` smallest values above 0, rising. */
function smallest(values: Float64Array, count: number): Float64Array {
  const stride = Math.max(1, Math.floor(values.length / (8 * count)));
  const bar = values.filter((value, i) => value > 0 && i % stride === 0).sort()[count] ?? Infinity;
  return values
    .filter((value) => value > 0 && value <= bar)
    .sort()
    .subarray(0, count);
}
