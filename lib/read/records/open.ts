// Opens any file as rows of texts, so that one set of rules reads them all.
import type { GensvmPcpError } from '../../base/errors';
import { MISSING, numberIn } from '../../input/table';
import { isCode } from '../../input/table/cells';
import { spellerOf, type RawColumn } from '../../input/table/raw-column';
import type { RawTable } from '../../input/table/records';
import { identify, type Content } from '../formats/open';
import { quote, Reading } from '../request/reading';
import {
  FORMATS,
  type DataSource,
  type DeclaredColumn,
  type ReadOptions,
  type Row,
} from '../request/types';
import type { ColumnInfo } from '../table/columns';
import { openBytes } from '../text/bytes';
import { tidy } from '../values/cells';
import { looksLikeJson, readJson } from './json';
import { looksLikeParquet, readParquet } from './parquet';

export const TABLE_FORMATS = [...FORMATS, 'json', 'jsonl', 'parquet'] as const;

export interface TableFileOptions extends Omit<ReadOptions, 'format'> {
  format?: (typeof TABLE_FORMATS)[number] | undefined;
}

const CELLS_PER_BATCH = 1 << 13;

/** A reading of a file that may hold records, which are counted where others have lines. */
export class TableReading extends Reading {
  private records: RawTable | undefined;
  private isTransposed = false;

  holdsRecords(records: RawTable): void {
    this.records = records;
  }

  /** From here on, a line is one of the file's columns. */
  turnsColumnsToRows(): void {
    this.requireSound(
      this.records?.columns.map(({ name }, index) => ({ index, title: `column ${quote(name)}` })) ??
        [],
    );
    this.records = undefined;
    this.isTransposed = true;
  }

  override dataError(problem: string, line?: number, column?: string): GensvmPcpError {
    if (this.isTransposed) {
      const place = [column?.replace(/^column/, 'row'), line && `column ${line}`];
      return super.dataError(problem, undefined, place.filter(Boolean).join(', '));
    }
    if (!this.records || line === undefined) return super.dataError(problem, line, column);
    return super.dataError(
      problem,
      undefined,
      [`record ${line}`, column].filter(Boolean).join(', '),
    );
  }

  /** A column of nested values, say, is an error only if it is used. */
  requireSound(used: readonly (Pick<ColumnInfo, 'index' | 'title'> | undefined)[]): void {
    for (const column of used) {
      const flaw = column && this.records?.columns[column.index].flaw;
      if (flaw) throw this.dataError(flaw.problem, flaw.row + 1, column.title);
    }
  }
}

function declare({ name, holdsDates, numbers, texts }: RawColumn): DeclaredColumn {
  // Drivers write decimals as strings, so only the reading of every cell tells words from numbers.
  const spellsNumbers = texts.some((text) => !Number.isNaN(numberIn(text))) && !texts.some(isCode);
  const mayBeNumbers = numbers.length > 0 || texts.length === 0 || spellsNumbers;
  return { name: tidy(name), type: holdsDates ? 'date' : mayBeNumbers ? 'number' : 'text' };
}

async function* rowsOf({ rows, columns }: RawTable): AsyncGenerator<Row[]> {
  const cellsAt = columns.map((column) => {
    const { numbers, codes, texts } = column;
    const spell = spellerOf(column);
    return (row: number): string => {
      if (row < codes.length && codes[row] !== MISSING) return texts[codes[row]];
      return row < numbers.length && !Number.isNaN(numbers[row]) ? spell(numbers[row]) : '';
    };
  });
  const size = Math.ceil(CELLS_PER_BATCH / columns.length);
  for (let first = 0; first < rows; first += size) {
    yield Array.from({ length: Math.min(size, rows - first) }, (_, i) => ({
      cells: cellsAt.map((cellAt) => cellAt(first + i)),
      line: first + i + 1,
    }));
  }
}

function asContent(records: RawTable, options: TableFileOptions, reading: TableReading): Content {
  if (options.sheet !== undefined) throw reading.optionError('only a workbook has sheets');
  if (records.rows === 0 || records.columns.length === 0) {
    throw reading.dataError('the file has no rows of data');
  }
  reading.holdsRecords(records);
  const declared = records.columns.map(declare);
  return { format: 'table', rows: { batches: rowsOf(records), declared } };
}

/** Opens a file of any format, hands it to `read`, and closes it whatever happens. */
export async function withTableContent<T>(
  source: DataSource,
  options: TableFileOptions,
  reading: TableReading,
  read: (content: Content) => Promise<T>,
): Promise<T> {
  const bytes = await openBytes(source, reading);
  try {
    const { format, encoding } = options;
    if (format === 'parquet' || (!format && looksLikeParquet(bytes))) {
      return await read(asContent(await readParquet(bytes, reading), options, reading));
    }
    if (format === 'json' || format === 'jsonl' || (!format && looksLikeJson(bytes))) {
      return await read(asContent(await readJson(bytes, encoding, reading), options, reading));
    }
    return await read(await identify(bytes, { ...options, format }, reading));
  } finally {
    await bytes.close();
  }
}
