import { hasLevels, MISSING, type TableColumn } from '../../input/table';

/** What the rules for labels and IDs need to know of a column. */
export interface Profile {
  column: TableColumn;
  /** The name in lower case, with single spaces between its words. Empty if the file gave none. */
  words: string;
  /** The values that are there, in the order of the rows: numbers, or the codes of levels. */
  filled: Float64Array;
  distinct: number;
  /** Whether it holds numbers, and only whole ones. */
  isWhole: boolean;
  least: number;
  most: number;
}

/** What `readTable`, pandas and R call a column that has no name. */
const NO_NAME = /^(?:column \d+|Unnamed: \d+|\.\.\.\d+|__index_level_\d+__)$/;

/** The values as numbers that are equal where the values are, with NaN for those missing. */
export function keysOf(column: TableColumn): Float64Array {
  if (!hasLevels(column)) return column.values;
  return new Float64Array(column.codes).map((code) => (code === MISSING ? NaN : code));
}

function wordsOf(name: string): string {
  if (NO_NAME.test(name)) return '';
  return name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/[^\p{L}\p{N}#]+/gu, ' ')
    .trim()
    .toLowerCase();
}

export function profileOf(column: TableColumn): Profile {
  const keys = keysOf(column);
  const present = new Float64Array(keys.length);
  let count = 0;
  for (let row = 0; row < keys.length; row++) {
    if (!Number.isNaN(keys[row])) present[count++] = keys[row];
  }
  const filled = present.subarray(0, count);
  const sorted = filled.slice().sort();
  let distinct = 0;
  for (let i = 0; i < count; i++) if (i === 0 || sorted[i] !== sorted[i - 1]) distinct++;
  const isWhole = column.type === 'number' && filled.every(Number.isInteger);
  const [least, most] = [sorted[0], sorted[count - 1]];
  return { column, words: wordsOf(column.name), filled, distinct, isWhole, least, most };
}

/** The share of the steps from one row to the next for which `test` holds. */
export function shareOfSteps(values: ArrayLike<number>, test: (step: number) => boolean): number {
  let count = 0;
  for (let i = 1; i < values.length; i++) if (test(values[i] - values[i - 1])) count++;
  return count / Math.max(values.length - 1, 1);
}
