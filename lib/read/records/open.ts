// Opens any file as rows of texts, so that one set of rules reads them all.
import type { GensvmPcpError } from '../../base/errors';
import { quote } from '../../base/wording';
import { isCode, spellsOneNumberTwice } from '../../table/cells/kinds';
import { numberIn } from '../../table/cells/numbers';
import { tidy } from '../../table/cells/spelling';
import { MISSING, valueAt } from '../../table/columns';
import { spellerOf, type RawColumn } from '../../table/gather/raw-column';
import type { RawTable } from '../../table/gather/record-collector';
import { identify, type Content } from '../formats/open';
import { Reading } from '../request/reading';
import {
  FORMATS,
  type DataSource,
  type DeclaredColumn,
  type ReadOptions,
  type Row,
} from '../request/types';
import type { ColumnInfo } from '../table/columns';
import { openBytes, type Bytes } from '../text/bytes';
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
      if (flaw) this.defer(this.dataError(flaw.problem, flaw.row + 1, column.title));
    }
  }
}

function declare(
  { name, holdsDates, vectorSize, numbers, texts }: RawColumn,
  index?: string,
): DeclaredColumn {
  // Drivers write decimals as strings, so only the reading of every cell tells words from numbers.
  const mayBeNumbers =
    numbers.length > 0 ||
    texts.length === 0 ||
    texts.some((text) => !Number.isNaN(numberIn(text, '.')));
  const areCodes =
    texts.some(isCode) && (numbers.length === 0 || !numbers.some((value) => value % 1));
  const type = holdsDates
    ? 'date'
    : mayBeNumbers && !areCodes && !vectorSize && !spellsOneNumberTwice(texts)
      ? 'number'
      : 'text';
  return { name: tidy(name), type, isIndex: name === index };
}

async function* rowsOf({ rows, columns }: RawTable): AsyncGenerator<Row[]> {
  const cellsAt = columns.map((column) => {
    const { numbers, codes, texts, vectorSize: size } = column;
    if (size > 0)
      return (row: number) =>
        String(valueAt({ name: '', type: 'vector', size, values: numbers }, row) ?? '');
    const spell = spellerOf(column);
    return (row: number): string => {
      if (row < codes.length && codes[row] !== MISSING) return texts[codes[row]];
      return row < numbers.length && !Number.isNaN(numbers[row]) ? spell(numbers[row]) : '';
    };
  });
  const size = Math.ceil(
    CELLS_PER_BATCH / columns.reduce((sum, { vectorSize }) => sum + (vectorSize || 1), 0),
  );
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
  const declared = records.columns.map((column) => declare(column, records.index));
  return { format: 'table', rows: { batches: rowsOf(records), declared } };
}

async function contentOf(
  bytes: Bytes,
  options: TableFileOptions,
  reading: TableReading,
): Promise<Content> {
  const { format, encoding, ignore = [] } = options;
  if (format === 'parquet' || (!format && looksLikeParquet(bytes))) {
    reading.options.format = 'parquet';
    return asContent(await readParquet(bytes, ignore, reading), options, reading);
  }
  if (format === 'json' || format === 'jsonl' || (!format && looksLikeJson(bytes))) {
    reading.options.format = 'json';
    return asContent(await readJson(bytes, encoding, reading), options, reading);
  }
  return identify(bytes, { ...options, format }, reading);
}

/**
 * Opens a file of any format, hands it to `read`, and closes it whatever happens.
 * @internal
 */
export async function withTableContent<T>(
  source: DataSource,
  options: TableFileOptions,
  reading: TableReading,
  read: (content: Content) => Promise<T>,
): Promise<T> {
  const bytes = await openBytes(source, reading);
  try {
    return await reading.refusingAll(async () => read(await contentOf(bytes, options, reading)));
  } finally {
    await bytes.close();
  }
}
