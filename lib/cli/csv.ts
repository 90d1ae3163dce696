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
