import { each, mapped, type Steps } from '../../base/steps';
import { capitalised, option, quote, quoteAll } from '../../base/wording';
import type { ColumnKind } from '../../table/cells/kinds';
import { isUsuallyMissing } from '../../table/cells/missing';
import { roleOf, type Role } from '../../table/roles/judge';
import { plainRole } from '../../table/roles/plain';
import { countsUp, profileOfCells, type ColumnPlace } from '../../table/roles/profile';
import { listed, type Reading } from '../request/reading';
import type { Column, DeclaredColumn, ReadOptions } from '../request/types';
import type { Header } from '../rows/header';
import { cellsOf, type Sample } from '../rows/sample';
import { chooseRowNames, findWhen, joined, RowNames, type NamePart } from './row-names';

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
  isIndex?: boolean;
}

/** The roles whose columns are no features of `readDataset`, `readMatrix` or the grid command, in words. */
const DROPPED: Partial<Record<Role, string>> = {
  time: 'times',
  date: 'dates',
  namedDate: 'dates',
  index: 'an index',
  id: 'IDs',
  group: 'IDs',
  kinds: 'IDs',
  name: 'names',
};

/** What each column is read as. The rest are left out. */
export interface Roles {
  values: ColumnInfo[];
  label?: ColumnInfo;
  rowNames?: RowNames;
  /** The columns that a model can do without, and that the file lacks. */
  lacking?: string[];
}

export function* describeColumns(
  sample: Sample,
  header: Header,
  declarations?: readonly DeclaredColumn[],
): Steps<ColumnInfo[]> {
  return yield* mapped(yield* sample.columnKinds(header.data), (shown, index) => {
    const name = header.names?.[index] ?? '';
    const title = `column ${name ? quote(name) : index + 1}`;
    const { type: declared, isOutput, isIndex } = declarations?.[index] ?? {};
    const kind = declared === 'date' ? declared : shown;
    return {
      index,
      name,
      title,
      kind,
      cells: cellsOf(header.data, index),
      declared,
      isOutput,
      isIndex,
    };
  });
}

/** A gap between columns, or what a separator at the end of each line leaves. */
export function isSpacer(column: ColumnInfo): boolean {
  return column.kind === 'empty' && column.name === '';
}

/** Less the empty columns at the end. */
export const withoutPadding = (all: readonly ColumnInfo[]): ColumnInfo[] =>
  all.slice(0, all.findLastIndex((column) => !isSpacer(column)) + 1);

/** The name, unless it is so long that it says nothing of a role, and would be slow to search. */
export const shortName = ({ name }: ColumnInfo): string => (name.length > 200 ? '' : name);

/** Whether all of a column's cells hold, but for the gaps. */
export function allFilled({ cells }: ColumnInfo, holds: (cell: string) => unknown): boolean {
  return cells.every((cell) => holds(cell) || isUsuallyMissing(cell));
}

/** IDs stand among the first columns, and judging thousands would take long. */
const MOST_DOUBTED = 100;

/** The columns of a table, and the choices that are the same whatever it is read for. */
export class Columns {
  /** Whether numbers alone, with no telling name above them, can show that a column holds IDs. */
  guessesIds = true;
  /** The column that the file says names the rows. */
  private readonly index: ColumnInfo | undefined;

  constructor(
    readonly all: ColumnInfo[],
    /** By its name as it is written, or else in any spelling. */
    readonly named: (name: string) => ColumnInfo | undefined,
    readonly hasHeader: boolean,
    private readonly options: ReadOptions,
    private readonly reading: Reading,
  ) {
    const index = all.find(({ isIndex }) => isIndex);
    const { label } = options as { label?: Column };
    this.index =
      index && label !== undefined && this.find(label, 'label') === index ? undefined : index;
  }

  /** The column that an option names. A name in digits that no column has is a position from 1. */
  find(wanted: Column, optionName: string): ColumnInfo {
    const filled = withoutPadding(this.all);
    const found =
      typeof wanted === 'number'
        ? filled.at(wanted)
        : (this.named(wanted) ?? (/^\d+$/.test(wanted) ? filled[Number(wanted) - 1] : null));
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
    if (rowNames === undefined) return this.index;
    return rowNames === false ? undefined : this.find(rowNames, 'rowNames');
  }

  /** Why a column names the rows rather than measures them, if it does. */
  identifies(column: ColumnInfo): string | undefined {
    if (this.options.rowNames === false) return undefined;
    const role = plainRole(column, this.placeOf(column));
    return role && DROPPED[role];
  }

  /** Warns of the features that the classify command would take for IDs or times. */
  doubtFeatures(features: readonly ColumnInfo[]): void {
    if (this.options.rowNames === false) return;
    for (const column of features.slice(0, MOST_DOUBTED)) {
      const { role, why } = roleOf(column, this.placeOf(column), profileOfCells(column));
      if (!['counter', 'serial', 'subject', 'timestamp'].includes(role)) continue;
      this.reading.warn(
        `${capitalised(column.title)} ${why}, but is read as a feature; leave it out with ${option('ignore')}.`,
      );
    }
  }

  private placeOf(column: ColumnInfo): ColumnPlace {
    return {
      isFirst: column === this.all.find((other) => !isSpacer(other)),
      hasHeader: this.hasHeader,
      mayGuess: this.guessesIds && this.all.length > 2 && column.declared !== 'nominal',
    };
  }

  /** Those of the columns that name the rows, with what each holds. */
  *identifiers(columns: readonly ColumnInfo[]): Steps<Map<ColumnInfo, string>> {
    const found = new Map<ColumnInfo, string>();
    yield* each(columns, (column) => {
      const content = this.identifies(column);
      if (content) found.set(column, content);
    });
    return found;
  }

  /** Sets dates and IDs aside. They name the rows, unless an option names another column. */
  *split(
    columns: ColumnInfo[],
    identifiers?: Map<ColumnInfo, string>,
    when?: NamePart,
  ): Steps<Roles> {
    const aside = identifiers ?? (yield* this.identifiers(columns));
    const given = this.givenRowNames();
    const rowNames = given
      ? new RowNames([joined([given])])
      : chooseRowNames(aside, when ?? findWhen(aside));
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
    yield* each(values, ({ index, title, cells }) => {
      // With no header, a first column that only ever rises is suspect too.
      if (cells.length < 10 || !countsUp(cells, this.hasHeader || index > 0)) return;
      const sign = countsUp(cells, true) ? 'counts the rows' : 'rises from row to row';
      this.reading.note(
        `${capitalised(title)} ${sign}, but is read as a feature; if it is an ID, say so with ${option('rowNames')}.`,
      );
    });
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
