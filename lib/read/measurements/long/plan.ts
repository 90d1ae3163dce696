// Whether a table has one measurement on each line, and which columns then play which part.
import { atOnce } from '../../../base/steps';
import type { Reading } from '../../request/reading';
import { isSpacer, type ColumnInfo, type Columns } from '../../table/columns';
import { countDistinct, joined, type NamePart } from '../../table/row-names';
import { findDescriptions, UNITS, type Descriptions } from '../descriptions';
import type { Companions } from '../lab/companions';
import type { LongColumns, ReadMatrixOptions } from '../types';
import { ANALYTE, findCandidates, looksLong, named, roleOnLine, varies } from './candidates';

/** Even with every detail of a sample beside each value, a long table has fewer. */
const MAX_COLUMNS = 300;
const LEAST_PLACES = 5;

export interface LongPlan {
  keys: NamePart[];
  when: NamePart | undefined;
  analyte: ColumnInfo;
  value: ColumnInfo;
  units: ColumnInfo | undefined;
  companions: Companions;
  /** The columns that play no part. */
  others: ColumnInfo[];
  /** What the caller named, where the rest was detected. */
  given: LongColumns;
  /** The error that asks for the options, where the plan turns out not to fit. */
  refuse(problem: string): Error;
}

const inShell = (text: string): string => (/^[\w.,-]+$/.test(text) ? text : JSON.stringify(text));

/** Names the three options, with the likeliest columns filled in. */
function askForOptions(
  problem: string,
  keys: NamePart[],
  analyte: ColumnInfo | undefined,
  value: ColumnInfo | undefined,
  reading: Reading,
): Error {
  const nameOf = (column?: ColumnInfo): string =>
    column ? column.name || String(column.index + 1) : '…';
  const rows =
    keys
      .flatMap((key) => key.columns)
      .map(nameOf)
      .join(',') || '…';
  return reading.dataError(
    `the table seems to have one measurement on each line, but ${problem}. Name the columns that ` +
      `give the rows, the columns and the values with the long option, as in --long-rows ${inShell(rows)} ` +
      `--long-columns ${inShell(nameOf(analyte))} --long-values ${inShell(nameOf(value))}; ` +
      `or read it as it stands with long: false (--no-long)`,
  );
}

export function planLong(
  columns: Columns,
  options: ReadMatrixOptions,
  reading: Reading,
): LongPlan | undefined {
  const { long, rowNames } = options;
  if (long === false || (!long && rowNames === false)) return undefined;
  if (!long && columns.all.length > MAX_COLUMNS) return undefined;
  const given = long ?? {};
  const find = (part: 'columns' | 'values'): ColumnInfo | undefined =>
    given[part] === undefined ? undefined : columns.find(given[part], `long.${part}`);
  const [givenAnalyte, givenValue] = [find('columns'), find('values')];
  const givenRows = [given.rows ?? []].flat().map((column) => columns.find(column, 'long.rows'));
  const chosen = [...givenRows, givenAnalyte, givenValue].filter((column) => column !== undefined);
  if (new Set(chosen).size < chosen.length)
    throw reading.optionError('long names one column twice');

  const namer = columns.givenRowNames();
  const available = [...(namer ? [namer] : []), ...columns.available()].filter(
    (column) => !isSpacer(column) && column !== givenAnalyte && column !== givenValue,
  );
  const describe = (among: ColumnInfo[]): Descriptions => {
    // A CAS number such as 91-57-6 can look like a date.
    const identifiers = atOnce(
      columns.identifiers(among.filter((column) => !named(ANALYTE)(column))),
    );
    if (namer && among.includes(namer) && !identifiers.has(namer)) identifiers.set(namer, 'names');
    return atOnce(findDescriptions(among, identifiers));
  };
  const descriptions = describe(available);
  const found = findCandidates(
    available.filter((column) => column !== namer || !named(ANALYTE)(column)),
    descriptions,
  );
  if (!long && !looksLong(found)) return undefined;

  const when = givenRows.length > 0 ? describe(givenRows).when : descriptions.when;
  const keys =
    givenRows.length === 0
      ? found.keys
      : [
          ...new Set(
            givenRows.map((column) => (when?.columns.includes(column) ? when : joined([column]))),
          ),
        ];
  const isFree = (column: ColumnInfo): boolean => !chosen.includes(column);
  const [analytes, categories, values] = [found.analytes, found.categories, found.values].map(
    (list) => list.filter(isFree),
  );
  const words = categories.filter((column) => column.kind === 'text');
  const analyte = givenAnalyte ?? analytes[0] ?? (categories.length === 1 ? words[0] : undefined);
  const value = givenValue ?? (values.length === 1 ? values[0] : undefined);

  const refuse = (problem: string): Error => {
    // One analyte at several sites gives a column for each site.
    const across =
      [analyte, ...categories.toReversed()].find(
        (column) => column && varies(column) && (column === analyte || !analyte),
      ) ??
      found.places[0] ??
      analyte;
    const rows = across && found.places.includes(across) && when ? [when] : keys;
    const spare = categories
      .filter((column) => column !== across)
      .map((column) => joined([column]));
    return askForOptions(
      problem,
      rows.length > 0 ? rows : spare,
      across,
      value ?? values[0],
      reading,
    );
  };
  if (!analyte) throw refuse('it is unclear which column says what was measured');
  if (!value) throw refuse('it is unclear which column holds the values');
  if (keys.length === 0) throw refuse('it is unclear which columns tell the samples apart');

  // A column that tells lines of one key and analyte apart belongs to the key, if it has as many values
  // as places do. One with few, such as a method or a duration, gets a warning instead.
  for (const column of givenRows.length === 0 ? words : []) {
    const cell = [...keys, joined([analyte])];
    const isPlace = column !== analyte && new Set(column.cells).size >= LEAST_PLACES;
    if (isPlace && countDistinct([...cell, joined([column])]) > 1.02 * countDistinct(cell))
      keys.push(joined([column]));
  }
  const used = new Set([analyte, value, ...keys.flatMap((key) => key.columns)]);
  const spare = available.filter((column) => !used.has(column));
  const companions: Companions = {};
  for (const column of spare) {
    const role = roleOnLine(column);
    if (
      role &&
      role !== 'uncertainties' &&
      (!companions[role] || companions[role].kind === 'empty')
    )
      companions[role] = column;
  }
  // The unit of the result, where the depth and the limit have theirs too.
  const allUnits = spare.filter(named(UNITS));
  const units = allUnits.find(({ index }) => index === value.index + 1) ?? allUnits.at(0);
  const others = spare.filter(
    (column) => column !== units && !Object.values(companions).includes(column),
  );
  return { keys, when, analyte, value, units, companions, others, given, refuse };
}
