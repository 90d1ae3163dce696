import { parseEitherWay } from '../../table/cells/numbers';
import { allDistinct, countsUp } from '../../table/roles/profile';
import type { Row } from '../request/types';
import { cellsOf, type Sample } from './sample';

const COMMON_NAME = /^(?:label|class|target|y|species|group|type|id|name|sample|date|time)$/i;

/** Whether a number stands out from the column below it. */
function standsOut(cell: string, below: string[]): boolean {
  const value = parseEitherWay(cell);
  const values = below.map(parseEitherWay).filter(Number.isFinite);
  if (values.length < 3) return false;
  const [low, high] = [Math.min(...values), Math.max(...values)];
  if (value > high + 3 * (high - low) || value < low - 3 * (high - low)) return true;
  const fractions = values.filter((other) => !Number.isInteger(other));
  return /^\d+$/.test(cell) && fractions.length > 0.7 * values.length;
}

/** Whether a cell outside the numbers reads as the name of its column. */
function isName(cell: string, column: number, below: string[], sample: Sample): boolean {
  const kind = sample.kind(cell);
  if (kind === 'blank') {
    const isIndex = sample.kinds[column] !== 'number' || countsUp(below, true);
    return column === 0 && isIndex && below.length > 1 && allDistinct(below);
  }
  if (kind !== 'word' || below.includes(cell)) return false;
  const isLabel = sample.kinds[column] === 'text' && !allDistinct(below);
  if (COMMON_NAME.test(cell)) return !isLabel || cell.length > 1 || below.length >= 10;
  return sample.kinds[column] === 'date';
}

/**
 * Judges a first row that is mostly numbers. It may still hold names: years, wavelengths, or the
 * 0, 1, 2 that pandas gives to unnamed columns.
 */
export function judgeNumericRow(
  row: Row,
  rest: Row[],
  sample: Sample,
): 'names' | 'data' | 'unclear' {
  const below = (column: number): string[] => cellsOf(rest, column);
  const heads = sample.used.map((column) => row.cells[column]);
  if (heads.length > 2 && heads.every((cell, i) => cell === String(i))) {
    const unlike = sample.used.filter((column) =>
      below(column).some((cell) => /[^-\d]/.test(cell)),
    );
    if (unlike.length >= heads.length / 2) return 'names';
    return heads.length > 4 || rest.length >= 10 ? 'unclear' : 'data';
  }

  const columns = sample.numeric.filter((column) => sample.kindAt(row, column) === 'value');
  const cells = columns.map((column) => row.cells[column]);
  const values = cells.map(parseEitherWay);
  const isOrdered = [1, -1].some((sign) =>
    values.every((value, i) => i === 0 || sign * (value - values[i - 1]) > 0),
  );
  const hasName = sample.used.some(
    (column) =>
      sample.kindAt(row, column) !== 'value' &&
      isName(row.cells[column], column, below(column), sample),
  );
  const isPercentage = (cell: string): boolean => cell.endsWith('%');
  if (
    rest.length > 0 &&
    cells.length > 1 &&
    cells.every(isPercentage) &&
    !rest[0].cells.some(isPercentage)
  )
    return 'unclear';
  if (hasName && !sample.sharesText(row)) return isOrdered ? 'names' : 'unclear';
  if (rest.length === 0 || values.length < 2 || !isOrdered || sample.sharesText(row)) return 'data';

  const outliers = columns.filter((column) => standsOut(row.cells[column], below(column)));
  const isAlien = outliers.length > columns.length / 2;
  const isSequence = values[0] === 0 && countsUp(cells, true);
  const areYears = countsUp(cells, false) && values.every((year) => year >= 1900 && year <= 2100);
  const hasOddWord = sample.used.some(
    (column) =>
      sample.kindAt(row, column) === 'word' &&
      (sample.kinds[column] === 'number' || !allDistinct(below(column))),
  );
  if (isAlien && (areYears || hasOddWord || isSequence)) return 'names';

  return isAlien && values.length >= 3 ? 'unclear' : 'data';
}
