// Copies what the caller gave, in the tick of the call, and sorts its columns by their roles.
import { invalidOption } from '../../base/errors';
import { atOnce } from '../../base/steps';
import type { Label } from '../../base/types';
import { quote } from '../../base/wording';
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
  type Table,
  type TableColumn,
} from '../../table/columns';
import { columnNames, type TableInput } from '../../table/gather/gather';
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
}

function cellsOf(column: TableColumn, rows: number): (Label | null)[] {
  return Array.from({ length: rows }, (_, row) => valueAt(column, row));
}

/** Predictions must be of the labels' own type: '1' in a record, but 1 in a file's text. */
function readLabelColumn(input: TableInput, name: string): (Label | null)[] {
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

export function readSource(input: TableInput, given: Given): Source {
  const file = input as Partial<DataTable>;
  const names = file.fileColumns ? [...file.fileColumns] : columnNames(input, 'table');
  const find = (option: string) => (column: Column) => findColumn(names, column, option);
  const [ignore, keep, categorical] = (['ignore', 'keep', 'categorical'] as const).map(
    (option) => given[option]?.map(find(option)) ?? [],
  );
  const isColumn = typeof given.groups === 'string' || typeof given.groups === 'number';
  const groupName = isColumn ? find('groups')(given.groups as Column) : undefined;
  let label =
    given.label === undefined ? (file.labelName ?? undefined) : find('label')(given.label);
  if (label !== undefined && label === groupName) {
    throw invalidOption(`label and groups must be two columns, but both are ${quote(label)}`);
  }

  const ignored = new Set(ignore);
  const { rows, columns } = atOnce(
    toTable(input, 'table', {
      keeps: (name) => name === groupName || (name !== label && !ignored.has(name)),
      categorical: groupName === undefined ? categorical : [...categorical, groupName],
    }),
  );
  const groupColumn = columns.find(({ name }) => name === groupName);
  if (groupName !== undefined && !groupColumn) {
    throw invalidOption(`the groups ${quote(groupName)} were left out in reading the table`);
  }
  const others = columns.filter((column) => column !== groupColumn);
  const [notes, warnings] = [[...(file.notes ?? [])], [...(file.warnings ?? [])]];
  if (label === undefined) {
    const { name, note } = findLabel(others.map(profileOf), file.statedLabel);
    notes.push(note);
    label = name;
  }

  let groups = groupColumn ? groupsIn(groupColumn) : null;
  if (!isColumn && given.groups !== undefined) {
    groups = readLabels(given.groups, 'groups');
    requireSameLength('groups', groups.codes.length, 'table', rows);
  }
  return {
    ...{ names, label, groups, notes, warnings },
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
