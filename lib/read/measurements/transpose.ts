// A lab's report often has a line for each analyte and a column for each sample.
import { Pacer } from '../../base/pacing';
import { requireHeap } from '../../machine/limits';
import { detached } from '../../table/cells/spelling';
import type { Reading } from '../request/reading';
import type { Row, RowSource } from '../request/types';

const HEAP_BYTES_PER_CELL = 48;
const CELLS_PER_BATCH = 1 << 14;

/** The lines that span the table. A title, a footnote or the heading of a group has one cell. */
async function gather({ batches, declared }: RowSource, reading: Reading): Promise<string[][]> {
  const lines = declared ? [declared.map(({ name }) => name)] : [];
  let count = 0;
  for await (const batch of batches) {
    for (const { cells, line } of batch) {
      const filled = cells.filter((cell) => cell.trim()).length;
      if (filled === 1) reading.note(`Line ${line} has only one cell, and is skipped.`);
      if (filled < 2) continue;
      if (cells.length !== (lines[0] ?? cells).length) {
        throw reading.dataError(
          `the row has ${cells.length} cells, but the first has ${lines[0].length}`,
          line,
        );
      }
      lines.push(cells.map(detached));
      count += cells.length;
    }
    requireHeap(HEAP_BYTES_PER_CELL * count, 'a table to transpose', 'give each sample a row');
  }
  return lines;
}

/** The same table with a row for each of its columns, whose position then counts as the line. */
export async function transposed(source: RowSource, reading: Reading): Promise<RowSource> {
  const lines = await gather(source, reading);
  const width = lines[0]?.length ?? 0;
  async function* batches(): AsyncGenerator<Row[]> {
    const pacer = new Pacer();
    const size = Math.ceil(CELLS_PER_BATCH / lines.length);
    for (let first = 0; first < width; first += size) {
      yield Array.from({ length: Math.min(size, width - first) }, (_, i) => ({
        cells: lines.map((cells) => cells[first + i]),
        line: first + i + 1,
      }));
      if (pacer.isDue()) await pacer.pause();
    }
  }
  reading.note('The table is transposed, so "line" in these notes means a column of the file.');
  const decimal = source.declared ? '.' : source.decimal;
  return { batches: batches(), delimiter: source.delimiter, decimal };
}
