// Copies what the caller gave, in the tick of the call, and sorts its columns by their roles.
import { describe, invalidData, invalidOption } from '../../base/errors';
import { atOnce } from '../../base/steps';
import type { Label } from '../../base/types';
import { quote } from '../../base/wording';
import { readWeights } from '../../gensvm/data/weights';
import { readDialect } from '../../input/dialect';
import { readLabels, requireSameLength, type Coded } from '../../input/labels';
import { toTable } from '../../input/table';
import type { DataTable } from '../../read/records/data-table';
import type { Column } from '../../read/request/types';
import {
  asLevels,
  asVerbatim,
  hasLevels,
  MISSING,
  valueAt,
  type NumberColumn,
  type Table,
  type TableColumn,
} from '../../table/columns';
import type { Dialect } from '../../table/dialect';
import { columnNames, type TableInput } from '../../table/gather/gather';
import { asDates } from '../../table/gather/typing';
import { findColumn } from '../../table/match/columns';
import { findLabel } from '../../table/roles/label';
import { profileOf } from '../../table/roles/profile';
import type { Given } from '../options';
import type { Remarks } from '../problem';

export interface Source extends Remarks {
  /** Every column's name, in the order of the table or of its file. */
  names: string[];
  label: string;
  /** Null where it is missing. */
  y: (Label | null)[];
  /** Whether classes that differ only in their spelling stay apart. */
  isLabelVerbatim: boolean;
  groups: Coded<Label> | null;
  /** The columns that the options have not spoken for. */
  candidates: Table;
  /** Those of them that the caller wants used. */
  kept: ReadonlySet<string>;
  /** Those whose words the caller wants learnt. */
  texts: ReadonlySet<string>;
  weights: Float64Array | undefined;
  times: Float64Array | undefined;
  /** The columns that the options gave a job. */
  jobs: { groups: string | null; order: string | null; sampleWeights: string | null };
  readOptions: Dialect | null;
}

function cellsOf(column: TableColumn, rows: number): (Label | null)[] {
  return Array.from({ length: rows }, (_, row) => valueAt(column, row));
}

/** Predictions must be of the labels' own type: '1' in a record, but 1 in a file's text. */
export function readLabelColumn(input: TableInput, name: string): (Label | null)[] {
  const records = Array.isArray(input) ? (input as Record<string, unknown>[]) : [];
  const areStrings = records.some((record) => typeof record[name] === 'string' && record[name]);
  const rules = { keeps: (key: string) => key === name, categorical: areStrings ? [name] : [] };
  const { rows, columns } = atOnce(toTable(input, 'table', rules));
  const [column] = columns;
  if (!column) throw invalidOption(`the label ${quote(name)} was left out in reading the table`);
  const cells = cellsOf(column, rows);
  const areNumbers = hasLevels(column) && column.levels.every((text) => `${Number(text)}` === text);
  const retype = areStrings ? String : areNumbers ? Number : undefined;
  return retype ? cells.map((cell) => (cell === null ? null : retype(cell))) : cells;
}

/** A row that names no group is one by itself. */
function groupsIn(column: TableColumn): Coded<Label> {
  const codes = asLevels(column).codes.map((code, row) => (code === MISSING ? -1 - row : code));
  return readLabels(codes, 'groups');
}

function timesIn(column: TableColumn): Float64Array {
  const own = asDates(column) ?? column;
  const row = own.type === 'number' || own.type === 'date' ? own.values.findIndex(Number.isNaN) : 0;
  if (row < 0) return (own as NumberColumn).values;
  throw invalidData(
    `order must name a column with a number or a date in every row, but ${quote(column.name)} has ` +
      `${describe(valueAt(column, row))} in row ${row}${hasLevels(own) ? '; write dates as 2021-03-14' : ''}`,
  );
}

export function readSource(input: TableInput, given: Given): Source {
  const file = input as Partial<DataTable>;
  const names = file.fileColumns ? [...file.fileColumns] : columnNames(input, 'table');
  const find = (option: string) => (column: Column) => findColumn(names, column, option);
  const [ignore, keep, categorical, texts] = (
    ['ignore', 'keep', 'categorical', 'text'] as const
  ).map((option) => given[option]?.map(find(option)) ?? []);
  const jobOf = (option: keyof Source['jobs']): string | null => {
    const value = given[option];
    return typeof value === 'string' || typeof value === 'number' ? find(option)(value) : null;
  };
  const jobs = {
    groups: jobOf('groups'),
    order: jobOf('order'),
    sampleWeights: jobOf('sampleWeights'),
  };
  const employed = Object.values(jobs);
  let label =
    given.label === undefined ? (file.labelName ?? undefined) : find('label')(given.label);
  const [clash] = Object.entries(jobs).find(([, name]) => name === label) ?? [];
  if (clash && label !== undefined)
    throw invalidOption(`label and ${clash} must be two columns, but both are ${quote(label)}`);
  const ignored = new Set(ignore);
  const { rows, columns } = atOnce(
    toTable(input, 'table', {
      keeps: (name) => employed.includes(name) || (name !== label && !ignored.has(name)),
      categorical: [...categorical, ...texts, ...(jobs.groups === null ? [] : [jobs.groups])],
    }),
  );
  const [groupColumn, orderColumn, weightColumn] = Object.entries(jobs).map(([option, name]) => {
    const column = columns.find((one) => one.name === name);
    if (name === null || column) return column;
    throw invalidOption(`the ${option} ${quote(name)} were left out in reading the table`);
  });
  // A date that orders the rows may still tell the weekday.
  const isFree = (column: TableColumn): boolean =>
    !employed.includes(column.name) ||
    (column === orderColumn &&
      !ignored.has(column.name) &&
      (keep.includes(column.name) || asDates(column) !== undefined));
  const others = columns.filter(isFree);
  const weights = weightColumn ? cellsOf(weightColumn, rows) : given.sampleWeights;
  const [notes, warnings] = [[...(file.notes ?? [])], [...(file.warnings ?? [])]];
  if (label === undefined) {
    const { name, note } = findLabel(others.map(profileOf), file.statedLabel);
    notes.push(note);
    label = name;
  }

  let groups = groupColumn ? groupsIn(groupColumn) : null;
  if (!groupColumn && given.groups !== undefined) {
    groups = readLabels(given.groups, 'groups');
    requireSameLength('groups', groups.codes.length, 'table', rows);
  }
  return {
    ...{ names, label, groups, notes, warnings, jobs },
    texts: new Set(texts),
    weights: weights === undefined ? undefined : readWeights(weights, 'sampleWeights', rows),
    times: orderColumn && timesIn(orderColumn),
    readOptions: readDialect(file.readOptions ?? null, 'table.readOptions'),
    y: label === file.labelName && file.y ? [...file.y] : readLabelColumn(input, label),
    isLabelVerbatim:
      given.mergeSpellings === false || (file.declaredLevels?.includes(label) ?? false),
    candidates: {
      rows,
      columns: others
        .filter(({ name }) => name !== label)
        .map((column) => (given.mergeSpellings === false ? asVerbatim(column) : column)),
    },
    kept: new Set([...keep, ...categorical]),
  };
}
