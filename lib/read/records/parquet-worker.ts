// The thread that decodes one Parquet file. See parquet.ts.
import { parentPort, workerData } from 'node:worker_threads';
import { GensvmPcpError, messageOf } from '../../base/errors';
import { RawColumnBuilder } from '../../input/table/raw-column';
import { requireRoomForTable, type RawTable } from '../../input/table/records';
import { LIMITS, requireMemory, requireWithin } from '../../machine/limits';
import type { Reply } from './parquet';

const WAY_OUT = 'save a sample of its rows';

async function decode(file: ArrayBuffer): Promise<RawTable> {
  const { parquetMetadata, parquetRead, parquetSchema } = await import('hyparquet');
  const { compressors } = await import('hyparquet-compressors');
  const metadata = parquetMetadata(file);
  const groups = metadata.row_groups;
  const rows = groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
  if (rows !== Number(metadata.num_rows)) throw new Error('its counts of rows disagree');
  const names = parquetSchema(metadata).children.map(({ element }) => element.name);
  if (new Set(names).size < names.length) throw new Error('two columns have one name');
  // A small file can stand for a vast table.
  requireWithin(LIMITS.rows, rows, 'rows', WAY_OUT);
  requireRoomForTable(rows, names.length);
  for (const group of groups) requireMemory(Number(group.total_byte_size), 'a row group', WAY_OUT);

  const columns: RawTable['columns'] = [];
  for (const name of names) {
    const builder = new RawColumnBuilder(name);
    // One column of one row group at a time bounds what the library holds.
    let rowStart = 0;
    for (const group of groups) {
      const rowEnd = rowStart + Number(group.num_rows);
      const chunks: { rowStart: number; columnData: ArrayLike<unknown> }[] = [];
      const onChunk = (chunk: (typeof chunks)[number]): void => void chunks.push(chunk);
      await parquetRead({
        file,
        metadata,
        compressors,
        columns: [name],
        rowStart,
        rowEnd,
        onChunk,
      });
      const count = chunks.reduce((sum, { columnData }) => sum + columnData.length, 0);
      if (count !== rowEnd - rowStart) throw new Error(`the column ${name} lacks rows`);
      for (const { rowStart: first, columnData } of chunks) {
        for (let i = 0; i < columnData.length; i++) builder.set(first + i, columnData[i]);
      }
      rowStart = rowEnd;
    }
    columns.push(builder.finish(rows));
  }
  return { rows, columns };
}

void decode(workerData as ArrayBuffer)
  .then(
    (table): Reply => ({ table }),
    (error: unknown): Reply => ({
      failure: messageOf(error),
      isLimit: error instanceof GensvmPcpError && error.code === 'ERR_LIMIT',
    }),
  )
  .then((reply) => parentPort?.postMessage(reply));
