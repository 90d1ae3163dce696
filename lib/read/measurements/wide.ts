// A table with a row for each sample and a column for each analyte.
import { inSlices, Pacer } from '../../base/pacing';
import { each, type Steps } from '../../base/steps';
import { option } from '../../base/wording';
import { areQuantities } from '../../table/cells/quantities';
import type { Reading } from '../request/reading';
import type { DataRow } from '../request/types';
import type { ColumnInfo, Columns } from '../table/columns';
import type { Layout } from '../table/layout';
import { NumberColumns } from '../table/number-columns';
import { joined, NameList, type NamePart, type RowNames } from '../table/row-names';
import { RowStore } from '../values/row-store';
import { findDescriptions } from './descriptions';
import { pairCompanions, type Companions, type Role } from './lab/companions';
import { givenLimits, limitsInRows, usualLimits } from './lab/limits';
import { MeasurementReader } from './lab/measurement-reader';
import { NonDetects, type Analyte } from './lab/non-detects';
import { checkOrientation, warnIfLong, warnOfOddRows } from './other-layouts';
import { RowDates } from './row-dates';
import type { Measurements, ReadMatrixOptions } from './types';

const ROLE_CONTENTS: Record<Role, string> = {
  flags: 'flags',
  censored: 'marks of non-detects',
  detected: 'marks of detection',
  commentCodes: 'comment codes (1 for a value that stands for its limit / √2)',
  limits: 'limits of detection',
  uncertainties: 'uncertainties',
};

interface WideRoles {
  values: ColumnInfo[];
  companionsOf: Map<ColumnInfo, Companions>;
  rowNames?: RowNames;
  when?: NamePart;
}

function noteUnused(unused: ReadonlyMap<ColumnInfo, string>, columns: Columns): void {
  for (const content of new Set(unused.values())) {
    columns.leaveOut(
      [...unused.keys()].filter((column) => unused.get(column) === content),
      content,
    );
  }
}

function* assignRoles(
  columns: Columns,
  candidates: ColumnInfo[],
  options: ReadMatrixOptions,
  reading: Reading,
): Steps<WideRoles> {
  const { companionsOf, roles } = yield* pairCompanions(candidates, columns, reading);
  noteUnused(new Map([...roles].map(([column, role]) => [column, ROLE_CONTENTS[role]])), columns);
  const others = candidates.filter((column) => !roles.has(column));
  if (options.rowNames === false) return { ...(yield* columns.split(others)), companionsOf };

  const given = columns.givenRowNames();
  const described = given ? [given, ...others] : others;
  const { naming, unused, when } = yield* findDescriptions(
    described,
    yield* columns.identifiers(described),
  );
  if (given) [naming, unused].forEach((found) => found.delete(given));
  yield* each(others, (column) => {
    if (column.kind !== 'text' || naming.has(column) || unused.has(column)) return;
    // Numbers with units, or among a lab's words, are measurements, which must not be lost.
    const hasAmounts =
      column.cells.some((cell) => /^[<>~≈$€£(]* ?[-+]?[\d.,]*\d(?: .*)?$/.test(cell)) ||
      areQuantities(column.cells);
    if (!hasAmounts) unused.set(column, 'words');
  });
  // An empty column with the name of those is one more of them.
  const stemOf = ({ name }: ColumnInfo): string => name.replace(/ \(\d+\)$/, '');
  const stems = new Set(
    [...unused].flatMap(([column, content]) => (content === 'words' ? stemOf(column) : [])),
  );
  for (const column of others)
    if (!column.cells.some(Boolean) && stems.has(stemOf(column))) unused.set(column, 'words');
  const roleless = yield* columns.split(
    others.filter((column) => !unused.has(column)),
    naming,
    when,
  );
  noteUnused(unused, columns);
  if ([...unused.values()].includes('coordinates') && roleless.values.length === 0) {
    throw reading.dataError(
      `only coordinates are left to read; to fit them, turn off ${option('rowNames')} with --no-row-names`,
    );
  }
  const isRanged = options.from !== undefined || options.to !== undefined;
  return {
    ...roleless,
    companionsOf,
    when: when ?? (given && isRanged ? joined([given]) : undefined),
  };
}

export async function readWide(
  layout: Layout,
  candidates: ColumnInfo[],
  options: ReadMatrixOptions,
  reading: Reading,
): Promise<Measurements> {
  const givenFor = givenLimits(options.lod, (name) => layout.columns.find(name, 'lod'));
  const { values, companionsOf, rowNames, when } = await inSlices(
    assignRoles(layout.columns, candidates, options, reading),
  );
  if (options.transpose === undefined) checkOrientation(values, rowNames, reading);
  const rules = await inSlices(layout.valueRules(values));
  const pacer = new Pacer();
  const nonDetects = new NonDetects();
  const readers = await pacer.map(
    values,
    (column, i) =>
      new MeasurementReader(column, rules, companionsOf.get(column) ?? {}, (entry) =>
        nonDetects.add(numbers.rows - 1, i, entry),
      ),
  );
  const numbers: NumberColumns = new NumberColumns(readers, reading);
  const names = rowNames && new NameList(rowNames);
  const spreads = values
    .map((column) => companionsOf.get(column)?.uncertainties)
    .map((column) => column && new MeasurementReader(column, rules, {}, () => undefined));
  const spreadStore = spreads.some(Boolean) ? new RowStore(values.length) : undefined;
  const addSpreads = (row: DataRow, store: RowStore): void => {
    const at = store.addRow();
    spreads.forEach((reader, i) => {
      // Only `explain` needs these, and says so itself if one is lacking.
      try {
        store.current[at + i] = reader?.readFrom(row) ?? NaN;
      } catch {
        store.current[at + i] = NaN;
      }
    });
  };
  const dates = when && new RowDates(options.dateOrder, rules.expectedRows);
  await layout.forEachRow((row) => {
    numbers.add(row);
    names?.add(row);
    if (spreadStore) addSpreads(row, spreadStore);
    if (when) dates?.add(when.textOf(row), row.line);
  });

  const { dense, columns, columnNames } = await numbers.finish(layout.columns.hasHeader);
  if (options.long === undefined) warnIfLong(columns, rowNames, reading);
  const analytes = await pacer.map(readers, (reader): Analyte => {
    const { name, title, index } = reader.column;
    return {
      name: name || String(index + 1),
      title,
      ...limitsInRows(layout.limitRows, reader),
      ...givenFor(reader.column),
    };
  });
  // Empty columns between the others have been dropped.
  const positions = new Map<ColumnInfo, number>();
  await pacer.map(columns, (column, i) => positions.set(column, i));
  const entryOf = (row: number, i: number): number =>
    row * dense.columns + (positions.get(values[i]) as number);
  nonDetects.resolve(analytes, reading, (row, i, value) => (dense.data[entryOf(row, i)] = value));

  let limits: Float64Array | null = null;
  if (nonDetects.rows.length + layout.limitRows.length > 0 || options.lod !== undefined) {
    limits = await usualLimits(
      dense.rows,
      analytes.filter((_, i) => positions.has(values[i])),
    );
    for (const [at, row] of nonDetects.rows.entries()) {
      limits[entryOf(row, nonDetects.columns[at])] = nonDetects.limits[at];
    }
  }
  const samples = (await names?.finish()) ?? null;
  if (samples) warnOfOddRows(samples, reading);
  return {
    dense,
    limits,
    uncertainties: await spreadStore?.take(
      [...values.keys()].filter((i) => positions.has(values[i])),
    ),
    nonDetectRows: nonDetects.rows,
    columnNames,
    titles: columns.map(({ title }) => title),
    rowNames: samples,
    rowNamesTitle: rowNames?.title ?? null,
    dates: (await dates?.finish(reading)) ?? { times: null },
  };
}
