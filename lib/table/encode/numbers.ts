import { inRanges, type Steps } from '../../base/steps';
import { Missing } from '../cells/missing';
import { valueAt, type NumberColumn, type TableColumn } from '../columns';
import { numbersIn } from '../match/levels';
import type { Block, Code, Coding, Setting } from './coding';

/** One feature, with `median` in its gaps. */
export interface NumberCode extends Code {
  kind: 'number';
  median: number;
}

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

function* learn({ name, values }: NumberColumn, rows: Int32Array): Steps<NumberCode | null> {
  const present = new Float64Array(rows.length);
  let count = 0;
  yield* inRanges(rows.length, (begin, end) => {
    for (let i = begin; i < end; i++) {
      if (!Number.isNaN(values[rows[i]])) present[count++] = values[rows[i]];
    }
  });
  if (count === 0) return null;
  const median = yield* medianOf(present.subarray(0, count));
  return { kind: 'number', name, median, marksGaps: count < rows.length };
}

/** Whether a value lies further beyond a range than that is wide. */
export function isFarOutside(value: number, [low, high]: readonly [number, number]): boolean {
  return high > low && (value < low - (high - low) || value > high + (high - low));
}

function block(
  { median }: NumberCode,
  column: TableColumn,
  { dialect, range, doubt, isLenient }: Setting,
): Block {
  const takesTruths = range ? range[0] >= 0 && range[1] <= 1 : median === 0 || median === 1;
  const missing = dialect?.missing && new Missing(dialect.missing);
  const words: number[] = [];
  const onWord = (row: number): boolean =>
    missing?.asNumber(String(valueAt(column, row)).trim()) ||
    (isLenient === true && words.push(row) > 0);
  let values = numbersIn(column, { takesTruths, dateOrder: dialect?.dateOrder, onWord });
  for (const row of words) {
    doubt?.(row, 'notANumber');
    values[row] = median;
  }
  const codes = missing?.codes;
  if (codes?.length) values = values.map((value) => (codes.includes(value) ? NaN : value));
  for (let row = 0; doubt && range && row < values.length; row++) {
    if (isFarOutside(values[row], range)) doubt(row, 'outOfRange');
  }
  return {
    entries: values.length,
    write(row, first, put) {
      const value = Number.isNaN(values[row]) ? median : values[row];
      if (value !== 0) put(row, first, value);
    },
    isGap: (row) => Number.isNaN(values[row]),
  };
}

export const numberCoding: Coding<NumberCode, NumberColumn> = {
  learn,
  names: ({ name }) => [name],
  perRow: () => 1,
  block,
};

/** Whether a column is one and the same feature, whichever rows it is learnt from. */
export function isPlainNumbers(column: TableColumn): boolean {
  return (
    (column.type === 'number' || (column.type === 'date' && !column.asCalendar)) &&
    !column.values.includes(NaN)
  );
}
