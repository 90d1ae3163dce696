import { option, quote, type Reading } from '../request/reading';
import type { ReadOptions, Row, RowSource } from '../request/types';
import { peek } from '../text/bytes';
import { isBlank, missingTest, tidy, type MissingTest } from '../values/cells';
import { LabelColumn } from '../values/labels';
import { provenMark } from '../values/numbers';
import { RowStore } from '../values/row-store';
import { Body } from './body';
import { Columns, describeColumns, isSpacer, type ColumnInfo, type Roles } from './columns';
import { findHeader } from './header';
import { Sample } from './sample';
import { ValueReader, withoutLimitSign, type ValueRules } from './value-reader';

/** What a table is being read for. */
export interface Purpose {
  assignRoles(columns: Columns): Roles;
  limitOf?: ValueRules['limitOf'];
  /** Makes a missing value, or a missing label, an error that names its line. */
  needsValues?: boolean;
  needsLabels?: boolean;
}

export interface Table {
  /** Row-major. */
  values: Float64Array;
  rows: number;
  columns: ColumnInfo[];
  columnNames: string[] | null;
  rowNames: string[] | null;
  rowNamesTitle: string | null;
  label?: { column: ColumnInfo; cells: LabelColumn };
  /** Each entry that lies below a limit of detection, as its row, its column's index and the limit. */
  limits: number[];
}

const SAMPLE_ROWS = 1000;
const SAMPLE_CELLS = 50_000;
const FENCE = /^(?:```|~~~)\w*$/;

const isFilled = (row: Row): boolean => !isBlank(row.cells) && !FENCE.test(row.cells[0]);

// A long cell is a view of its block of text, and keeping it would keep the whole file in memory.
const detached = (cell: string): string => (cell.length > 12 ? Buffer.from(cell).toString() : cell);

// The sample depends on the rows alone, and not on how they arrive in batches.
async function takeSample(source: RowSource): Promise<[Row[], AsyncIterable<Row[]>]> {
  const rows: Row[] = [];
  let cells = 0;
  const isFull = (): boolean => rows.length >= (cells > SAMPLE_CELLS ? 25 : SAMPLE_ROWS);
  const { all } = await peek(source.batches, (batch) => {
    for (const row of batch) {
      if (isFull() || !isFilled(row)) continue;
      rows.push({ line: row.line, cells: row.cells.map((cell) => cell.trim()) });
      cells += row.cells.length;
    }
    return isFull();
  });
  return [rows, all];
}

/** Gathers the rows of data into numbers, labels and row names. */
class Collector {
  private readonly readers: ValueReader[];
  private readonly store: RowStore;
  private readonly row: Float64Array;
  private readonly labels = new LabelColumn();
  private readonly rowNames: string[] = [];
  private readonly limits: number[] = [];

  constructor(
    private readonly roles: Roles,
    private readonly rules: ValueRules,
    private readonly purpose: Purpose,
  ) {
    this.readers = roles.values.map((column) => new ValueReader(column, rules));
    this.store = new RowStore(roles.values.length);
    this.row = new Float64Array(roles.values.length);
  }

  add({ cells, line }: Row): void {
    const { readers, row, roles } = this;
    for (let i = 0; i < readers.length; i++) {
      const reader = readers[i];
      row[i] = reader.read(cells[reader.column.index] ?? '', line);
      if (reader.limit !== undefined) {
        this.limits.push(this.store.rows, reader.column.index, reader.limit);
        reader.limit = undefined;
      }
      if (Number.isNaN(row[i]) && this.purpose.needsValues && !isSpacer(reader.column)) {
        throw this.rules.reading.dataError(
          `the value is missing, and GenSVM needs them all. Fill it in, delete the row, ` +
            `or leave the column out with ${option('ignore')}`,
          line,
          reader.column.title,
        );
      }
    }
    this.store.add(row);
    if (roles.label) this.addLabel((cells[roles.label.index] ?? '').trim(), line, roles.label);
    if (roles.rowNames) this.rowNames.push(detached(tidy(cells[roles.rowNames.index] ?? '')));
  }

  private addLabel(text: string, line: number, column: ColumnInfo): void {
    const isMissing = !this.labels.has(text) && this.rules.isMissing(text);
    if (isMissing && this.purpose.needsLabels) {
      const advice = text
        ? `If ${quote(text)} is a class, list what does mean missing with ${option('missing')}`
        : `Fill it in, or name another column with ${option('label')}`;
      throw this.rules.reading.dataError(`the label is missing. ${advice}`, line, column.title);
    }
    this.labels.add(isMissing ? null : text);
  }

  async finish(hasHeader: boolean): Promise<Table> {
    const { readers, roles } = this;
    // With no names to go by, only an empty column at the edge is known not to be a variable.
    const isKept = readers.map((reader) => reader.isUsed || !isSpacer(reader.column));
    if (!hasHeader) isKept.fill(true, isKept.indexOf(true), isKept.lastIndexOf(true));
    const kept = readers.flatMap((_, i) => (isKept[i] ? [i] : []));
    const columns = kept.map((i) => readers[i].column);
    return {
      rows: this.store.rows,
      values: await this.store.take(kept),
      columns,
      columnNames: hasHeader ? columns.map(({ name, title }) => name || title) : null,
      rowNames: roles.rowNames ? this.rowNames : null,
      rowNamesTitle: roles.rowNames?.name || null,
      label: roles.label && { column: roles.label, cells: this.labels },
      limits: this.limits,
    };
  }
}

function valueRules(
  source: RowSource,
  roles: Roles,
  options: ReadOptions,
  isMissing: MissingTest,
): Omit<ValueRules, 'reading'> {
  const decimal = options.decimal ?? source.decimal;
  const cells = roles.values.flatMap((column) => column.cells.map(withoutLimitSign));
  return {
    isMissing,
    hasOwnMissing: options.missing !== undefined,
    decimal,
    usualMark: decimal ?? provenMark(cells),
    hasSemicolons: source.delimiter === ';',
  };
}

/** Judges a table's layout from its first rows, and then reads all of it in one pass. */
export async function readTable(
  source: RowSource,
  options: ReadOptions,
  purpose: Purpose,
  reading: Reading,
): Promise<Table> {
  const isBare = source.featureCount !== undefined;
  const [firstRows, batches] = await takeSample(source);
  if (firstRows.length === 0) throw reading.dataError('the file has no rows of data');
  const sample = new Sample(firstRows, missingTest(options.missing), source.delimiter);
  const header = isBare
    ? { names: null, data: firstRows }
    : findHeader(sample, options.header, reading);
  const body = new Body(sample, header, reading);
  const data = body.withoutFooter(header.data);
  if (data.length === 0) throw reading.dataError('the file has no rows with numbers');

  const hasHeader = header.names !== null;
  const described = describeColumns(sample, { ...header, data });
  const columnOptions = isBare ? { rowNames: false as const, ...options } : options;
  const roles = purpose.assignRoles(new Columns(described, hasHeader, columnOptions, reading));
  if (roles.values.every(isSpacer)) {
    throw reading.dataError(
      `no column of numbers is left to read; if the columns ran together, set ${option('delimiter')}`,
    );
  }

  const rules = valueRules(source, roles, options, sample.isMissing);
  const collector = new Collector(roles, { ...rules, reading, limitOf: purpose.limitOf }, purpose);
  const accept = (row: Row): void => collector.add(row);
  for await (const batch of batches) {
    for (const row of batch) {
      if (row.line >= header.data[0].line && !FENCE.test(row.cells[0])) body.offer(row, accept);
    }
  }
  body.finish(accept);
  return collector.finish(hasHeader);
}
