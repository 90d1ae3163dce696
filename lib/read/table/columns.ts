import { capitalised, listed, option, quote, quoteAll, type Reading } from '../request/reading';
import type { Column, DeclaredColumn, ReadOptions } from '../request/types';
import type { Header } from '../rows/header';
import { cellsOf, countsUp, type ColumnKind, type Sample } from '../rows/sample';
import { looseName } from '../values/cells';
import { isUsuallyMissing } from '../values/missing';
import { guessIdentity, identityOf, type Identity } from './identifiers';
import { chooseRowNames, findWhen, joined, RowNames } from './row-names';

/** A column of the file, as far as the sample shows it. */
export interface ColumnInfo {
  index: number;
  /** `''` if it has none. */
  name: string;
  /** How messages refer to it. */
  title: string;
  kind: ColumnKind;
  cells: string[];
  declared?: DeclaredColumn['type'];
  isOutput?: boolean;
}

/** What each column is read as. The rest are left out. */
export interface Roles {
  values: ColumnInfo[];
  label?: ColumnInfo;
  rowNames?: RowNames;
}

export function describeColumns(
  sample: Sample,
  header: Header,
  declarations?: readonly DeclaredColumn[],
): ColumnInfo[] {
  return sample.kinds.map((_, index) => {
    const name = header.names?.[index] ?? '';
    const title = `column ${name ? quote(name) : index + 1}`;
    const { type: declared, isOutput } = declarations?.[index] ?? {};
    const kind = declared === 'date' ? declared : sample.kindOfColumn(header.data, index);
    return { index, name, title, kind, cells: cellsOf(header.data, index), declared, isOutput };
  });
}

/** A gap between columns, or what a separator at the end of each line leaves. */
export function isSpacer(column: ColumnInfo): boolean {
  return column.kind === 'empty' && column.name === '';
}

/** The name, unless it is so long that it says nothing of a role, and would be slow to search. */
export const shortName = ({ name }: ColumnInfo): string => (name.length > 200 ? '' : name);

/** Whether all of a column's cells hold, but for the gaps. */
export function allFilled({ cells }: ColumnInfo, holds: (cell: string) => unknown): boolean {
  return cells.every((cell) => holds(cell) || isUsuallyMissing(cell));
}

/** Finds a column by its exact name, or else as the only one with that name in any spelling. */
export function nameFinder<T extends { name: string }>(
  columns: T[],
): (name: string) => T | undefined {
  const exact = new Map(columns.map((column) => [column.name, column]));
  const loose = new Map<string, T | undefined>();
  for (const column of columns) {
    const key = looseName(column.name);
    loose.set(key, loose.has(key) ? undefined : column);
  }
  return (name) => exact.get(name) ?? loose.get(looseName(name));
}

/** The columns of a table, and the choices that are the same whatever it is read for. */
export class Columns {
  /** Whether numbers alone, with no telling name above them, can show that a column holds IDs. */
  guessesIds = true;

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
    const { ignore = [] } = this.options;
    const taken = ignore.map((column) => this.find(column, 'ignore'));
    const named = this.givenRowNames();
    return this.all.filter((column) => !taken.includes(column) && column !== named);
  }

  givenRowNames(): ColumnInfo | undefined {
    const { rowNames } = this.options;
    return rowNames === undefined || rowNames === false
      ? undefined
      : this.find(rowNames, 'rowNames');
  }

  /** Why a column names the rows rather than measures them, if it does. */
  identifies(column: ColumnInfo): Identity | undefined {
    if (this.options.rowNames === false || column.kind === 'empty') return undefined;
    const isFirst = column === this.all.find((other) => !isSpacer(other));
    const known = identityOf(column, isFirst, this.hasHeader);
    const mayGuess = this.guessesIds && this.all.length > 2 && column.declared !== 'nominal';
    return known ?? (mayGuess ? guessIdentity(column, isFirst) : undefined);
  }

  /** Those of the columns that name the rows, with what each holds. */
  identifiers(columns: readonly ColumnInfo[]): Map<ColumnInfo, string> {
    const found = new Map<ColumnInfo, string>();
    for (const column of columns) {
      const content = this.identifies(column);
      if (content) found.set(column, content);
    }
    return found;
  }

  /** Sets dates and IDs aside. They name the rows, unless an option names another column. */
  split(columns: ColumnInfo[], aside = this.identifiers(columns), when = findWhen(aside)): Roles {
    const given = this.givenRowNames();
    const rowNames = given ? new RowNames([joined([given])]) : chooseRowNames(aside, when);
    for (const [column, content] of aside) {
      const use = rowNames?.columns.includes(column) ? 'it gives the row names' : 'it is left out';
      const wayOut =
        column.name === '' && !this.hasHeader && column.kind === 'number'
          ? ' If it is measured, set the rowNames option to false (--no-row-names).'
          : '';
      this.reading.note(
        `${capitalised(column.title)} holds ${content}, so ${use} and is not a feature.${wayOut}`,
      );
    }
    const values = columns.filter((column) => !aside.has(column));
    for (const { index, title, cells } of values) {
      // With no header, a first column that only ever rises is suspect too.
      if (cells.length < 10 || !countsUp(cells, this.hasHeader || index > 0)) continue;
      const sign = countsUp(cells, true) ? 'counts the rows' : 'rises from row to row';
      this.reading.note(
        `${capitalised(title)} ${sign}, but is read as a feature; if it is an ID, say so with ${option('rowNames')}.`,
      );
    }
    return { values, rowNames };
  }

  /** Notes that columns are not read, because they hold `content`. */
  leaveOut(columns: readonly ColumnInfo[], content: string): void {
    if (columns.length === 0) return;
    const verbs =
      columns.length > 1 ? `hold ${content}, so they are` : `holds ${content}, so it is`;
    this.reading.note(
      `${capitalised(listed(columns.map(({ title }) => title)))} ${verbs} left out.`,
    );
  }
}
