import { commonKind, kindOf, type ColumnKind } from '../cells/kinds';
import { numberIn } from '../cells/numbers';
import { tidy } from '../cells/spelling';
import { hasLevels, MISSING, rowsIn, valueAt, vectorAt, type TableColumn } from '../columns';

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

/** A column as its first rows show it, which is all that a reader knows when it must decide. */
export interface Glimpse {
  /** `''` if it has none. */
  name: string;
  kind: ColumnKind;
  cells: string[];
}

export interface ColumnPlace {
  /** Empty columns aside. */
  isFirst: boolean;
  hasHeader: boolean;
  /** Whether numbers alone, with no telling name above them, can show that a column holds IDs. */
  mayGuess: boolean;
}

const GLIMPSED_ROWS = 1000;

/** What `readTable`, pandas and R call a column that has no name. */
const NO_NAME = /^(?:column \d+|Unnamed: \d+|\.\.\.\d+|__index_level_\d+__)$/;

/** The values as numbers that are equal where the values are, with NaN for those missing. */
export function keysOf(column: TableColumn): Float64Array {
  if (column.type === 'vector') {
    const key = (row: number): number =>
      vectorAt(column, row).reduce((sum, value, j) => sum + value * Math.sqrt(j + 2), 0);
    return new Float64Array(rowsIn(column)).map((_, row) => key(row));
  }
  if (!hasLevels(column)) return column.values;
  return new Float64Array(column.codes).map((code) => (code === MISSING ? NaN : code));
}

export function wordsInName(name: string): string {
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
  return { column, words: wordsInName(column.name), filled, distinct, isWhole, least, most };
}

/** The share of the steps from one row to the next for which `test` holds. */
export function shareOfSteps(values: ArrayLike<number>, test: (step: number) => boolean): number {
  let count = 0;
  for (let i = 1; i < values.length; i++) if (test(values[i] - values[i - 1])) count++;
  return count / Math.max(values.length - 1, 1);
}

export function glimpseOf(column: TableColumn): Glimpse {
  const length = column.type === 'vector' ? 0 : Math.min(rowsIn(column), GLIMPSED_ROWS);
  const cells = Array.from({ length }, (_, row) => tidy(String(valueAt(column, row) ?? '')));
  const kind = column.type === 'number' ? 'number' : commonKind(cells.map((cell) => kindOf(cell)));
  return { name: /^column \d+$/.test(column.name) ? '' : column.name, kind, cells };
}

export function profileOfCells({ name, kind, cells }: Glimpse): Profile {
  if (kind === 'number')
    return profileOf({
      name,
      type: 'number',
      values: Float64Array.from(cells, (cell) => numberIn(cell)),
    });
  const positions = new Map([...new Set(cells.filter(Boolean))].map((level, i) => [level, i]));
  const codes = Int32Array.from(cells, (cell) => positions.get(cell) ?? MISSING);
  return profileOf({ name, type: 'text', levels: [...positions.keys()], codes });
}

export function allDistinct(cells: readonly string[]): boolean {
  return new Set(cells).size === cells.length;
}

/** Whether the cells are whole numbers that rise: by exactly one each, if `gapless`. */
export function countsUp(cells: readonly string[], gapless: boolean): boolean {
  return cells.every((cell, i) => {
    const step = i === 0 ? 1 : Number(cell) - Number(cells[i - 1]);
    return /^\d+(?:\.0+)?$/.test(cell) && (gapless ? step === 1 : step > 0);
  });
}
