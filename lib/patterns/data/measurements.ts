import { invalidOption } from '../../base/errors';
import { isRecord } from '../../base/guards';
import type { Dense } from '../../base/matrices';
import { listOf, nullable, rule, text, type Check } from '../../input/checks';
import { readDense } from '../../input/matrix';
import { measuredTable } from '../../input/measured';
import { readLimits, type Limits } from '../../pcp/data/lod';
import { isTableInput } from '../../table/gather/gather';

export interface Names {
  rowNames: string[] | null;
  columnNames: string[] | null;
}

/** The caller's table, checked and copied. */
export interface Measurements extends Names {
  data: Dense;
  lod: Limits | null;
  rowNamesTitle: string | null;
  dates: number[] | null;
  notes: string[];
  warnings: string[];
}

const moment = rule<number>('a number of milliseconds', (value) => typeof value === 'number');

function oneEach<T>(check: Check<T>, value: unknown, path: string, count: number): T[] | null {
  if (value === undefined || value === null) return null;
  const items = listOf(check)(value, path);
  if (items.length === count) return items;
  throw invalidOption(`${path} must have ${count} entries, but it has ${items.length}`);
}

/** `about` overrides what the input says of itself. */
export function readMeasurements(
  input: unknown,
  name: string,
  about: Partial<Record<'lod' | keyof Names, unknown>>,
): Measurements {
  const given: unknown = isTableInput(input) ? measuredTable(input, name) : input;
  const own = isRecord(given) && 'matrix' in given ? given : { matrix: given };
  const data = readDense(own.matrix, name, { missing: true, texts: true });
  const { lod = own.lod, rowNames = own.rowNames, columnNames = own.columnNames } = about;
  return {
    data,
    lod: readLimits(lod, 'lod', data),
    rowNames: oneEach(text, rowNames, 'rowNames', data.rows),
    columnNames: oneEach(text, columnNames, 'columnNames', data.columns),
    rowNamesTitle: nullable(text)(own.rowNamesTitle ?? null, 'rowNamesTitle'),
    dates: oneEach(moment, own.dates, 'dates', data.rows),
    notes: listOf(text)(own.notes ?? [], 'notes'),
    warnings: listOf(text)(own.warnings ?? [], 'warnings'),
  };
}
