import { inSlices, Pacer } from '../../base/pacing';
import { each, mapped, type Steps } from '../../base/steps';
import type { DateOrder } from '../../table/cells/dates';
import { kindOf, withoutLimitSign, type CellKind } from '../../table/cells/kinds';
import { isNaACode, Missing } from '../../table/cells/missing';
import { markOf, provenMark, type DecimalMark } from '../../table/cells/numbers';
import { detached } from '../../table/cells/spelling';
import { nameFinder } from '../../table/match/columns';
import type { Reading } from '../request/reading';
import type { DataRow, ReadOptions, Row, RowSource } from '../request/types';
import { Body } from '../rows/body';
import { findHeader, type Header } from '../rows/header';
import { takeLimitRows, type LimitRow } from '../rows/limit-rows';
import { FENCE, Sample, takeSample } from '../rows/sample';
import { Columns, describeColumns, isSpacer, withoutPadding, type ColumnInfo } from './columns';
import { ValueReader, type ValueRules } from './value-reader';

const MAX_REMEMBERED = 1e5;
const MOST_COLUMNS_FOR_MARK = 5000;

/** A table whose first rows have been judged, ready to be read in one pass. */
export interface Layout {
  columns: Columns;
  /** Whether a trimmed label, or other text, is missing. */
  isMissing(text: string): boolean;
  /** Whether NA, in a column with these texts, is a level and no gap. */
  takesNa(texts: Iterable<string>): boolean;
  dateOrder: DateOrder | undefined;
  /** The rows of limits of detection. All are there once the table has been read. */
  limitRows: LimitRow[];
  /** Call one of these two once, with all the columns of numbers, which settle the decimal mark. */
  valueRules(columns: readonly ColumnInfo[]): Steps<ValueRules>;
  valueReaders(columns: readonly ColumnInfo[]): Steps<ValueReader[]>;
  forEachRow(visit: (row: DataRow) => void): Promise<void>;
}

/** A row that a parser has cut into texts. */
class TextRow implements DataRow {
  line = 0;
  readonly numbers: Float64Array;
  private cells: string[] = [];

  constructor(width: number) {
    this.numbers = new Float64Array(width).fill(NaN);
  }

  of(row: Row): this {
    this.cells = row.cells;
    this.line = row.line;
    return this;
  }

  text(column: number): string {
    return (this.cells[column] ?? '').trim();
  }
}

function declaredHeader({ declared }: RowSource, data: Row[]): Header {
  return { names: declared?.map(({ name }) => name) ?? null, data };
}

/** `kindOfWord` recognises further spellings of values, such as a lab's `0.05 U`. */
export async function readLayout(
  source: RowSource,
  options: ReadOptions,
  reading: Reading,
  kindOfWord: (text: string) => CellKind = () => 'word',
): Promise<Layout> {
  const { declared, featureCount } = source;
  const isBare = declared !== undefined || featureCount !== undefined;
  // A format that declares its columns also has its own mark for a missing value.
  const marks = options.missing ?? options.defaults?.missing;
  const missing = new Missing(marks ?? (declared && []));
  if (marks) reading.options.missing = [...marks];
  if (options.dateOrder) reading.options.dateOrder = options.dateOrder;
  const isMissingNumber = (text: string): boolean => missing.asNumber(text);
  // A header's names are judged again and again, and a word takes every test there is.
  const words = new Set<string>();
  const judge = (text: string): CellKind => {
    if (words.has(text)) return 'word';
    const usual = kindOf(text, isMissingNumber);
    const kind = usual === 'word' ? kindOfWord(text) : usual;
    if (kind === 'word' && words.size < MAX_REMEMBERED) words.add(detached(text));
    return kind;
  };

  const [firstRows, batches] = await takeSample(source);
  const limitRows = isBare ? [] : takeLimitRows(firstRows, judge);
  if (firstRows.length === 0) throw reading.dataError('the file has no rows of data');
  const pacer = new Pacer();
  const sample = await inSlices(Sample.of(firstRows, judge, source.delimiter));
  if (pacer.isDue()) await pacer.pause();
  const header = isBare
    ? declaredHeader(source, firstRows)
    : await inSlices(findHeader(sample, options.header, reading));
  if (!isBare) reading.options.header = header.row?.line ?? false;
  const body = declared ? undefined : await inSlices(Body.of(sample, header, limitRows, reading));
  const data = body?.withoutFooter(header.data) ?? header.data;
  if (data.length === 0) throw reading.dataError('the file has no rows with numbers');

  const described = await inSlices(describeColumns(sample, { ...header, data }, declared));
  const named = await inSlices(nameFinder(withoutPadding(described)));
  const columnOptions = isBare && !declared ? { rowNames: false as const, ...options } : options;
  let usualMark: DecimalMark | undefined;

  function* valueRules(columns: readonly ColumnInfo[]): Steps<ValueRules> {
    const decimal = declared ? '.' : (options.decimal ?? source.decimal);
    const filled = columns.filter((column) => !isSpacer(column)).slice(0, MOST_COLUMNS_FOR_MARK);
    const examples = new Map<ReturnType<typeof markOf>, string>();
    yield* each(decimal ? [] : filled, ({ cells }) =>
      cells.map(withoutLimitSign).forEach((text) => examples.set(markOf(text), text)),
    );
    usualMark = decimal ?? provenMark(examples.values());
    if (!declared && source.delimiter === options.defaults?.delimiter)
      usualMark ??= options.defaults?.decimal;
    if (usualMark && !declared) reading.options.decimal = usualMark;
    return {
      reading,
      missing,
      decimal,
      usualMark,
      hasSemicolons: source.delimiter === ';',
      expectedRows: source.expectedRows,
    };
  }

  async function forEachRow(visit: (row: DataRow) => void): Promise<void> {
    const textRow = new TextRow(sample.width);
    // The sample's rows all come this way, so a table with any data does too.
    let hasRows = false;
    let line = 0;
    const visitOrDefer = (row: DataRow): void => {
      line = row.line;
      try {
        visit(row);
      } catch (error) {
        reading.defer(error);
      }
    };
    const accept = (row: Row): void => {
      hasRows = true;
      visitOrDefer(textRow.of(row));
    };
    const offer = (row: Row): void => {
      if (!body) accept(row);
      else if (row.line >= header.data[0].line && !FENCE.test(row.cells[0]))
        body.offer(row, accept);
    };
    source.scan?.({
      width: sample.width,
      mark: usualMark,
      visit: (row) => (body?.isPlainly(row) ? visitOrDefer(row) : offer(row.toRow())),
    });
    for await (const batch of batches) {
      for (const row of batch) offer(row);
      reading.stopIfFarPastFault(Math.max(line, batch.at(-1)?.line ?? 0));
      if (pacer.isDue()) await pacer.pause();
    }
    body?.finish(accept);
    if (!hasRows) throw reading.dataError('the file has no rows with numbers');
  }

  return {
    columns: new Columns(described, named, header.names !== null, columnOptions, reading),
    isMissing: (text) => missing.asText(text),
    takesNa: (texts) => !marks && isNaACode(texts),
    dateOrder: options.dateOrder,
    limitRows,
    valueRules,
    *valueReaders(columns) {
      const rules = yield* valueRules(columns);
      return yield* mapped(columns, (column) => new ValueReader(column, rules));
    },
    forEachRow,
  };
}
