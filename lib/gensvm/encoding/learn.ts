import { inRanges, type Steps } from '../../base/pacing';
import { compareLabels } from '../../input/labels';
import {
  hasLevels,
  MISSING,
  type LevelColumn,
  type NumberColumn,
  type TableColumn,
} from '../../input/table';
import type { ColumnCode, LevelCode } from './encoding';

/** The most indicators that one column gets. */
const MOST_LEVELS = 100;
/** Among more levels than this, one that a single row has is a name rather than a kind. */
const FEW_LEVELS = 20;

/** Reorders `values` until none before `rank` is larger, and none after it smaller. */
function* select(values: Float64Array, rank: number): Steps<number> {
  // A varying pivot, because sorted and periodic columns are common.
  for (let [low, high, draw] = [0, values.length - 1, 0.5]; low < high;) {
    draw = (draw + Math.SQRT2) % 1;
    const pivot = values[low + Math.floor(draw * (high - low))];
    let [i, j] = [low, high];
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
    yield;
  }
  return values[rank];
}

function* medianOf(values: Float64Array): Steps<number> {
  const middle = values.length >> 1;
  const upper = yield* select(values, middle);
  if (values.length % 2 === 1) return upper;
  const lower = yield* select(values.subarray(0, middle), middle - 1);
  return lower / 2 + upper / 2;
}

/** For a column that no training row has a value in: it gets no feature. */
const unused = (name: string): LevelCode => ({ name, levels: [], pools: false, marksGaps: false });

function* learnNumbers({ name, values }: NumberColumn, rows: Int32Array): Steps<ColumnCode> {
  const present = new Float64Array(rows.length);
  let count = 0;
  yield* inRanges(rows.length, (begin, end) => {
    for (let i = begin; i < end; i++) {
      if (!Number.isNaN(values[rows[i]])) present[count++] = values[rows[i]];
    }
  });
  if (count === 0) return unused(name);
  const median = yield* medianOf(present.subarray(0, count));
  return { name, median, marksGaps: count < rows.length };
}

/**
 * Rare levels are pooled by giving them no indicator. So a model need not list them, and a level that
 * it never saw is treated as the rare level that it is.
 */
function* learnLevels({ name, levels, codes }: LevelColumn, rows: Int32Array): Steps<LevelCode> {
  const counts = new Int32Array(levels.length);
  const repeated: number[] = [];
  const first: number[] = [];
  let [seen, gaps] = [0, 0];
  yield* inRanges(rows.length, (begin, end) => {
    for (let i = begin; i < end; i++) {
      const code = codes[rows[i]];
      if (code === MISSING) gaps++;
      else if (++counts[code] === 2) repeated.push(code);
      else if (counts[code] === 1 && ++seen <= FEW_LEVELS) first.push(code);
    }
  });
  if (seen === 0) return unused(name);
  const commonFirst = (a: number, b: number): number =>
    counts[b] - counts[a] || compareLabels(levels[a], levels[b]);
  const kept = seen <= FEW_LEVELS ? first : repeated.sort(commonFirst).slice(0, MOST_LEVELS);
  return {
    name,
    levels: kept.sort((a, b) => a - b).map((code) => levels[code]),
    pools: kept.length < seen,
    marksGaps: gaps > 0,
  };
}

/** Looks at `rows` alone. */
export function learnColumn(column: TableColumn, rows: Int32Array): Steps<ColumnCode> {
  return hasLevels(column) ? learnLevels(column, rows) : learnNumbers(column, rows);
}

/** Whether a column is one and the same feature, whichever rows it is learnt from. */
export function isPlainNumbers(column: TableColumn): boolean {
  return !hasLevels(column) && !column.values.includes(NaN);
}
