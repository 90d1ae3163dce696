import { option, quote, quoteAll, type Reading } from '../request/reading';
import type { Column, ReadOptions } from '../request/types';
import { looseName } from '../values/cells';
import type { Header } from './header';
import { allDistinct, cellsOf, countsUp, type ColumnKind, type Sample } from './sample';

/** A column of the file, as far as the sample shows it. */
export interface ColumnInfo {
  index: number;
  /** `''` if it has none. */
  name: string;
  /** How messages refer to it. */
  title: string;
  kind: ColumnKind;
  cells: string[];
}

/** What each column is read as. The rest are left out. */
export interface Roles {
  values: ColumnInfo[];
  label?: ColumnInfo;
  rowNames?: ColumnInfo;
}

const INDEX_NAME = /^(?:Unnamed: \d+|\.\.\.1|row[._ ]?names?)$/i;
const ID_NAME = /^(?:id|uuid|seqn|.*[ _.-]id|(?:sample|subject|patient|row|case|site)id)$/i;
const DATE_NAME = /^(?:date|datum|fecha|date[ _]?time|timestamp)$/i;
const PARTLY_DATE_NAME = /[ _.]date$|^date[ _.]/i;
const COMPACT_DATE = /^(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])$/;
// These could also be measured, so their values must look like names too.
const COUNTER_NAME =
  /^(?:index|idx|row|no\.?|nr\.?|#|obs|observation|case|(?:sample|subject|patient|participant|record)(?:[ _.]?(?:name|no\.?|number|code))?|name|code|key)$/i;
const QUANTITY =
  /^[-+(<>~≈$€£¥]*\s?\d[\d.,]*(?:\s.*|[-)%$€£]|[a-zµ°]{1,3})?$|^[a-z.]+ [-\d]*\d[.,]\d+$/;

export function describeColumns(sample: Sample, header: Header): ColumnInfo[] {
  return sample.kinds.map((_, index) => {
    const name = header.names?.[index] ?? '';
    const title = `column ${name ? quote(name) : index + 1}`;
    const kind = sample.kindOfColumn(header.data, index);
    return { index, name, title, kind, cells: cellsOf(header.data, index) };
  });
}

function holdsDates({ name, kind, cells }: ColumnInfo): boolean {
  if (kind === 'date' || DATE_NAME.test(name)) return true;
  if (cells.length > 2 && cells.every((cell) => COMPACT_DATE.test(cell))) return true;
  // A spreadsheet's serial dates have five digits; "days to date" is a measurement.
  return PARTLY_DATE_NAME.test(name) && !cells.some((cell) => /^-?\d{1,4}(?:[.,]\d+)?$/.test(cell));
}

/** A gap between columns, or what a separator at the end of each line leaves. */
export function isSpacer(column: ColumnInfo): boolean {
  return column.kind === 'empty' && column.name === '';
}

/** Finds a column by its exact name, or else as the only one with that name in any spelling. */
export function nameFinder(columns: ColumnInfo[]): (name: string) => ColumnInfo | undefined {
  const exact = new Map(columns.map((column) => [column.name, column]));
  const loose = new Map<string, ColumnInfo | undefined>();
  for (const column of columns) {
    const key = looseName(column.name);
    loose.set(key, loose.has(key) ? undefined : column);
  }
  return (name) => exact.get(name) ?? loose.get(looseName(name));
}

/** The columns of a table, and the choices that are the same whatever it is read for. */
export class Columns {
  constructor(
    readonly all: ColumnInfo[],
    readonly hasHeader: boolean,
    private readonly options: ReadOptions,
    private readonly reading: Reading,
  ) {}

  /** The column that an option names. A name in digits that no column has is a position from 1. */
  find(wanted: Column, optionName: string): ColumnInfo {
    const filled = this.all.slice(0, this.all.findLastIndex((column) => !isSpacer(column)) + 1);
    const found =
      typeof wanted === 'number'
        ? filled.at(wanted)
        : (nameFinder(filled)(wanted) ??
          (/^\d+$/.test(wanted) ? filled[Number(wanted) - 1] : null));
    if (found) return found;
    const known = this.hasHeader
      ? `the columns are ${quoteAll(filled.map((column) => column.name))}`
      : `the file has ${filled.length} columns, with no names`;
    const hint = wanted === '0' ? '; positions count from 1' : '';
    throw this.reading.optionError(
      `${option(optionName)} is ${JSON.stringify(wanted)}, but ${known}${hint}`,
    );
  }

  /** The columns that the options have not spoken for. */
  available(): ColumnInfo[] {
    const { ignore = [], rowNames } = this.options;
    const taken = ignore.map((column) => this.find(column, 'ignore'));
    if (rowNames !== undefined && rowNames !== false) taken.push(this.find(rowNames, 'rowNames'));
    return this.all.filter((column) => !taken.includes(column));
  }

  /** Why a column names the rows rather than measures them, if it does. */
  identifies(column: ColumnInfo): string | undefined {
    if (this.options.rowNames === false || column.kind === 'empty') return undefined;
    const { name, kind, cells } = column;
    const isFirst = column === this.all.find((other) => !isSpacer(other));
    const isWhole = cells.every((cell) => !/^[-+]?\d*[.,]\d*[1-9]/.test(cell));
    if (holdsDates(column)) return 'dates';
    if (INDEX_NAME.test(name) || (isFirst && this.hasHeader && name === '')) return 'an index';
    if (isWhole && (ID_NAME.test(name) || /[a-z]I[dD]$/.test(name))) return 'IDs';
    if (kind === 'number') {
      // X is what R calls an unnamed column.
      const isCounter = COUNTER_NAME.test(name)
        ? countsUp(cells, false)
        : name === 'X' && isFirst && countsUp(cells, true);
      return isCounter && cells.length > 1 ? 'an index' : undefined;
    }
    if (!allDistinct(cells) || cells.every((cell) => QUANTITY.test(cell))) return undefined;
    const areCodes = cells.length > 2 && cells.every((cell) => /^\p{L}+[-_ ]?\d+$/u.test(cell));
    return isFirst || areCodes || COUNTER_NAME.test(name) ? 'names' : undefined;
  }

  /** Sets dates and IDs aside. The first of them, unless an option names another, names the rows. */
  split(columns: ColumnInfo[]): Roles {
    const given = this.options.rowNames;
    let rowNames =
      given === undefined || given === false ? undefined : this.find(given, 'rowNames');
    const values = columns.filter((column) => {
      const content = this.identifies(column);
      if (!content) return true;
      const use = rowNames ? 'it is left out' : 'it gives the row names';
      this.reading.note(
        `C${column.title.slice(1)} holds ${content}, so ${use} and is not a feature.`,
      );
      rowNames ??= column;
      return false;
    });
    for (const { title, cells } of values) {
      if (cells.length < 10 || !countsUp(cells, true)) continue;
      this.reading.note(
        `C${title.slice(1)} counts the rows, but is read as a feature; if it is an ID, say so with ${option('rowNames')}.`,
      );
    }
    return { values, rowNames };
  }
}
