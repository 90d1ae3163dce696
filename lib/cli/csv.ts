import type { Matrix } from 'ml-matrix';

const ROWS_PER_PIECE = 1000;

// A spreadsheet would run such a text as a formula. A bare sign or a signed number is harmless.
const FORMULA = /^(?:[=@\t\r]|[-+](?![-+]*$|[\d.]+$))/;

/** A table as pieces of CSV text. A text that looks like a formula gets a leading apostrophe. */
export function* csvPieces(
  header: readonly string[] | null,
  rowCount: number,
  rowAt: (row: number) => unknown[],
): Generator<string> {
  const papa = require('papaparse') as typeof import('papaparse');
  const format = (rows: unknown[][]): string =>
    `${papa.unparse(rows, { newline: '\n', escapeFormulae: FORMULA })}\n`;
  if (header) yield format([[...header]]);
  for (let first = 0; first < rowCount; first += ROWS_PER_PIECE) {
    const length = Math.min(ROWS_PER_PIECE, rowCount - first);
    yield format(Array.from({ length }, (_, i) => rowAt(first + i)));
  }
}

/** As in V1, V2, V3. */
export const numbered = (stem: string, length: number): string[] =>
  Array.from({ length }, (_, i) => `${stem}${i + 1}`);

/** NaN is a blank. The rows' names, if there are any, come first, under `title`. */
export function matrixCsv(
  matrix: Matrix,
  header: readonly string[],
  title: string,
  names: readonly string[] | null,
): Iterable<string> {
  const cells = (row: number): unknown[] =>
    matrix.getRow(row).map((value) => (Number.isNaN(value) ? '' : value));
  // A lone blank would be an empty line, which readers skip.
  const hasEmptyLines =
    matrix.columns < 2 && !matrix.to2DArray().every(([value]) => Number.isFinite(value));
  if (!names && !hasEmptyLines) return csvPieces(header, matrix.rows, cells);
  return csvPieces([title, ...header], matrix.rows, (row) => [
    names?.[row] ?? row + 1,
    ...cells(row),
  ]);
}
