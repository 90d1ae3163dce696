// Signs that a table which is read with a row for each sample is laid out in another way.
import { option, quoteAll } from '../../base/wording';
import { isUsuallyMissing } from '../../table/cells/missing';
import type { Reading } from '../request/reading';
import { shapeOf } from '../rows/row-kinds';
import type { ColumnInfo } from '../table/columns';
import { countDistinct, joined, type NamePart, type RowNames } from '../table/row-names';
import { isWhole } from './descriptions';
import { bareRole } from './lab/companions';
import { ANALYTE, named } from './long/candidates';

/** Analytes down the side would be fitted as samples, and their limits as one more analyte. */
export function checkOrientation(
  values: ColumnInfo[],
  rowNames: RowNames | undefined,
  reading: Reading,
): void {
  const side = rowNames?.columns[0];
  if (side?.kind !== 'text' || !named(ANALYTE)(side) || named(/species|variable/)(side)) return;
  const advice = `If each line is an analyte and each column a sample, set ${option('transpose')}`;
  const limits = values.find((column) => bareRole(column) === 'limits');
  if (limits) {
    throw reading.dataError(
      `${limits.title} gives a limit for each line. ${advice}; otherwise leave it out with ${option('ignore')}`,
    );
  }
  // Above sample codes, such a name in the corner is that of the header's row.
  if (side.cells.every((cell) => /\d/.test(cell))) return;
  reading.warn(`The rows are named by ${side.title}, but are read as samples. ${advice}.`);
}

/** Whether one column has the values, while the rest only say which sample and analyte they are of. */
function couldBeLong(columns: ColumnInfo[], rowNames: RowNames | undefined): boolean {
  const rows = columns[0].cells.length;
  const repeats = (parts: readonly NamePart[]): boolean => countDistinct(parts) <= rows / 2;
  if (columns.length === 1) return rowNames !== undefined && repeats(rowNames.parts);
  if (columns.length > 4 || rows < 12) return false;
  const codes = columns.filter(isWhole).map((column) => joined([column]));
  const keys = [...codes, ...(rowNames?.parts ?? [])];
  const isKeyed = codes.length === columns.length - 1 && keys.every((key) => repeats([key]));
  return isKeyed && countDistinct(keys) === rows;
}

export function warnIfLong(
  columns: ColumnInfo[],
  rowNames: RowNames | undefined,
  reading: Reading,
): void {
  if (!couldBeLong(columns, rowNames)) return;
  reading.warn(
    `There is one column of values, and the others repeat. If each line holds one measurement, ` +
      `name the columns with the long option (--long-rows, --long-columns and --long-values).`,
  );
}

const EDGE_ROWS = 3;

/** Limits, guidelines and statistics go by more names than a list could hold. */
export function warnOfOddRows(names: readonly string[], reading: Reading): void {
  if (names.length < 3 * EDGE_ROWS) return;
  const inner = names.slice(EDGE_ROWS, Math.min(names.length - EDGE_ROWS, 200));
  const shapes = [...new Set(inner.filter(Boolean).map(shapeOf))];
  if (shapes.length === 0 || shapes.length > 2 || !shapes.every((shape) => shape.includes('0')))
    return;
  const odd = [...names.slice(0, EDGE_ROWS), ...names.slice(-EDGE_ROWS)].filter(
    (name) =>
      /^\D+$|\p{L}{3}.* \p{L}{3}|^\d+\p{L}{2} \p{L}{4}/u.test(name) &&
      !isUsuallyMissing(name) &&
      !shapes.some((shape) => shapeOf(name).startsWith(shape)),
  );
  if (odd.length === 0) return;
  reading.warn(
    `${quoteAll(odd)} ${odd.length > 1 ? 'are' : 'is'} named unlike the other rows, but read as ` +
      `data. Name a row of limits "LOD", and delete any other row that is not a sample.`,
  );
}
