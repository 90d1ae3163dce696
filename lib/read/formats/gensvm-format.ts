import type { Reading } from '../request/reading';
import type { Row, RowSource, TextBlock } from '../request/types';
import { forEachLine } from '../text/decode';

const COUNTS = /^\s*(\d+)[ \t]*\n\s*(\d+)[ \t]*\n/;

export function looksLikeGensvm(start: string): boolean {
  const counts = COUNTS.exec(start);
  return counts !== null && /^\s*\S+[ \t]+\S/.test(start.slice(counts[0].length));
}

async function* readRows(
  blocks: AsyncIterable<TextBlock>,
  [rowCount, featureCount]: number[],
  reading: Reading,
): AsyncGenerator<Row[]> {
  let seen = -2;
  for await (const block of blocks) {
    const rows: Row[] = [];
    forEachLine(block, (text, line) => {
      const cells = text.trim().split(/\s+/);
      if (cells[0] === '' || ++seen <= 0) return;
      if (cells.length !== featureCount && cells.length !== featureCount + 1) {
        const problem = `the file declares ${featureCount} features, but the line has ${cells.length} values`;
        throw reading.dataError(problem, line);
      }
      rows.push({ cells, line });
    });
    yield rows;
  }
  if (seen !== rowCount) {
    throw reading.dataError(`the file declares ${rowCount} rows, but has ${seen}`);
  }
}

/** GenSVM's own format: the number of rows, the number of features, and then the rows. */
export function readGensvmFormat(
  blocks: AsyncIterable<TextBlock>,
  start: string,
  reading: Reading,
): RowSource {
  const counts = COUNTS.exec(start)?.slice(1).map(Number);
  if (!counts) {
    throw reading.dataError(
      'a GenSVM file starts with a line for its number of rows and one for its number of features',
    );
  }
  return { batches: readRows(blocks, counts, reading), featureCount: counts[1] };
}
