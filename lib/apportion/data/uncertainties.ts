// Each entry's uncertainty: from a table, from a limit and a fraction for each species, or guessed.
import { invalidData, invalidOption } from '../../base/errors';
import { isRecord } from '../../base/guards';
import type { Dense } from '../../base/matrices';
import { indices } from '../../base/order';
import { quote, quoteAll } from '../../base/wording';
import { nonNegative, numberWhere } from '../../input/checks';
import { readComplete } from '../../input/options';
import { meanOf } from '../../patterns/data/columns';
import { readMeasurements, type Measurements } from '../../patterns/data/measurements';
import { emptyMatrix } from '../../patterns/data/samples';
import { rearranged } from '../../patterns/model/transform';
import { limitAt } from '../../pcp/data/lod';
import { quantile } from '../../pcp/tools/columns';
import { formatDate } from '../../table/cells/dates';
import { findColumn, placesOf } from '../../table/match/columns';
import { ownersOfUncertainties } from '../../table/roles/not-measured';
import type { SpeciesError } from '../options';

export type Origin = 'table' | 'errors' | 'guess';

/** All that it takes to weigh a new value of one species. */
export interface ErrorModel extends SpeciesError {
  /** What stands in a gap, with four times that for its uncertainty. */
  median: number;
  /** A further error that every value has. */
  floor: number;
}

const GUESS = { fraction: 0.2, shareOfMedian: 0.1 };
/** One value in this share of a column, and in so many rows, was put there by whoever made the file. */
const REPEATED = { share: 0.05, rows: 5, overNext: 3 };

export const namesOf = ({ columnNames, data }: Measurements): string[] =>
  columnNames ?? indices(data.columns).map((j) => `column ${j + 1}`);

/** Above 0, also where most values are not. */
export function typicalOf(sorted: Float64Array): number {
  const median = sorted.length > 0 ? quantile(sorted, 0.5) : 0;
  return median > 0 ? median : meanOf(sorted.map(Math.abs)) || 1;
}

/** For each column of the data, its place in another table. With `needs`, only those must be there. */
function placesIn(table: Measurements, other: Measurements, option: string): number[] {
  const [{ columns }, names] = [table.data, namesOf(table)];
  if (!table.columnNames || !other.columnNames) {
    if (other.data.columns === columns) return indices(columns);
    throw invalidData(
      `${option} must have the ${columns} columns of the data, but it has ${other.data.columns}`,
    );
  }
  const places = placesOf(names, other.columnNames);
  const lacking = names.filter((_, j) => places[j] < 0);
  // PMF's small file has a column where the data has its dates.
  const extra = other.columnNames.filter(
    (_, place) => !places.includes(place) && (place > 0 || option !== 'errors'),
  );
  if (lacking.length + extra.length === 0) return places;
  const faults = [
    ...(lacking.length > 0 ? [`lacks ${quoteAll(lacking)}`] : []),
    ...(extra.length > 0 ? [`has ${quoteAll(extra)}, which the data lacks`] : []),
  ];
  throw invalidData(`${option} must have the columns of the data, but it ${faults.join(', and ')}`);
}

function requireSameSamples(table: Measurements, other: Measurements): void {
  const [{ rows }, count] = [table.data, other.data.rows];
  const differs = (row: number): boolean =>
    table.dates && other.dates
      ? !Object.is(table.dates[row], other.dates[row])
      : table.rowNames !== null &&
        other.rowNames !== null &&
        table.rowNames[row] !== other.rowNames[row];
  const row = indices(Math.min(rows, count)).find(differs);
  const nameIn = ({ rowNames, dates }: Measurements, at: number): string =>
    quote(rowNames?.[at] ?? formatDate(dates?.[at] ?? NaN));
  const faults = [
    ...(count === rows ? [] : [`it has ${count} rows where the data has ${rows}`]),
    ...(row === undefined
      ? []
      : [`its row ${row + 1} is ${nameIn(other, row)} where the data's is ${nameIn(table, row)}`]),
  ];
  if (faults.length > 0)
    throw invalidData(
      `uncertainties must have the samples of the data, in their order, but ${faults.join(', and ')}`,
    );
}

/** A table of uncertainties, laid out like the data. */
export function alignUncertainties(table: Measurements, given: Measurements): Dense {
  const places = placesIn(table, given, 'uncertainties');
  requireSameSamples(table, given);
  const { rows, columns, data } = emptyMatrix(table.data.rows, table.data.columns);
  for (let at = 0; at < data.length; at += columns)
    places.forEach((place, j) => (data[at + j] = given.data.data[at + place]));
  return { rows, columns, data };
}

/** Records bring columns such as `Pb_sd` among the others, where a reader sets them apart. */
export function withOwnUncertainties(table: Measurements): [Measurements, Dense | null] {
  const names = namesOf(table);
  const owners = ownersOfUncertainties(names);
  const kept = indices(names.length).filter((j) => owners[j] < 0);
  if (kept.length === names.length) return [table, null];
  const data = rearranged(table.data, kept, NaN);
  const own = {
    ...table,
    data,
    lod: table.lod && rearranged(table.lod, kept, -Infinity),
    columnNames: kept.map((j) => names[j]),
  };
  return [
    own,
    rearranged(
      table.data,
      kept.map((j) => owners.indexOf(j)),
      NaN,
    ),
  ];
}

/** Whether a table is PMF's of limits and percentages. The reader takes a row that is called MDL for limits. */
export const isErrorTable = ({ data, lod }: Measurements): boolean => data.rows === (lod ? 1 : 2);

const isByName = (input: unknown): input is Record<string, unknown> =>
  isRecord(input) && !('matrix' in input) && !('rows' in input && 'columns' in input);

/** Undefined for a species that `errors` leaves out. */
export function readErrors(input: unknown, table: Measurements): (SpeciesError | undefined)[] {
  const names = namesOf(table);
  const checked = (value: unknown, name: string): SpeciesError => {
    const own = readComplete(
      value,
      {
        limit: nonNegative,
        fraction: numberWhere(
          'a share from 0 to 2, such as 0.1 for 10%',
          (share) => share >= 0 && share <= 2,
        ),
      },
      `errors.${name}`,
    );
    if (own.limit + own.fraction > 0) return own;
    throw invalidOption(`errors.${name} must have a limit or a fraction above 0`);
  };
  if (isByName(input)) {
    const byName = new Map(
      Object.entries(input).map(([name, value]) => [
        findColumn(names, name, 'errors'),
        checked(value, name),
      ]),
    );
    return names.map((name) => byName.get(name));
  }
  const given = readMeasurements(input, 'errors', {});
  if (!isErrorTable(given))
    throw invalidData(
      `errors must have two rows, the limits of detection and the errors in per cent, but it has ${given.data.rows}`,
    );
  const { columns, data } = given.data;
  return placesIn(table, given, 'errors').map((place, j) => {
    const limit = given.lod ? Math.max(0, limitAt(given.lod, 0, place)) : data[place];
    return checked({ limit, fraction: data[data.length - columns + place] / 100 }, names[j]);
  });
}

/** The value that a column has far more often than measuring would give it. */
function repeatedIn(sorted: Float64Array): number | undefined {
  const runs: [value: number, count: number][] = [];
  for (let begin = 0, end = 0; begin < sorted.length; begin = end) {
    while (sorted[end] === sorted[begin]) end++;
    runs.push([sorted[begin], end - begin]);
  }
  const [[value, count] = [0, 0], [, next] = [0, 0]] = runs.sort((a, b) => b[1] - a[1]);
  return count >=
    Math.max(REPEATED.rows, REPEATED.share * sorted.length, REPEATED.overNext * next) &&
    runs.length > 10
    ? value
    : undefined;
}

/** Values at or under 0 show a species near its noise. With half of them so, the others' median is two thirds of that noise. */
function noiseAtZero(sorted: Float64Array): number {
  const positive = sorted.filter((value) => value > 0);
  return positive.length > 0
    ? 3 * Math.min(0.5, 1 - positive.length / sorted.length) * quantile(positive, 0.5)
    : 0;
}

/** A repeated value is half a limit if the range up to twice it is nearly empty, and a filled gap if it is the median. */
export function guessErrors(sorted: Float64Array): { model: ErrorModel; filler?: number } {
  const [median, repeated] = [typicalOf(sorted), repeatedIn(sorted)];
  const model = {
    median,
    limit: 0,
    fraction: GUESS.fraction,
    floor: Math.max(GUESS.shareOfMedian * median, noiseAtZero(sorted)),
  };
  if (repeated === undefined || repeated <= 0) return { model };
  const above = sorted.filter((value) => value > repeated);
  if (above.filter((value) => value < 1.9 * repeated).length <= 0.1 * above.length)
    return { model: { ...model, limit: 2 * repeated } };
  return repeated === quantile(sorted, 0.5) ? { model, filler: repeated } : { model };
}

/** The limit and fraction that come nearest to a column's own uncertainties, for new rows that bring none. */
export function modelOfTable(
  pairs: readonly (readonly [value: number, uncertainty: number])[],
  median: number,
): ErrorModel {
  const third = Math.ceil(pairs.length / 3);
  const sorted = pairs.toSorted((a, b) => Math.abs(a[0]) - Math.abs(b[0]));
  const middleOf = (values: number[]): number =>
    values.length > 0 ? quantile(Float64Array.from(values).sort(), 0.5) : 0;
  const fraction = middleOf(
    sorted.slice(-third).map(([value, uncertainty]) => Math.min(2, uncertainty / Math.abs(value))),
  );
  const floor = middleOf(
    sorted
      .slice(0, third)
      .map(([value, uncertainty]) =>
        Math.sqrt(Math.max(uncertainty ** 2 - (fraction * value) ** 2, uncertainty ** 2 / 10)),
      ),
  );
  return { median, limit: 0, fraction, floor };
}

/** A value and its uncertainty, by the EPA's rules. `lod` is the entry's own limit, if it has one. */
export function weighed(
  value: number,
  { limit: usual, fraction, floor }: ErrorModel,
  lod: number,
): [value: number, uncertainty: number] {
  const limit = Math.max(usual, lod);
  if (limit > 0 && value <= limit) return [limit / 2, Math.hypot((5 * limit) / 6, floor)];
  return [value, Math.hypot(fraction * value, limit / 2, floor)];
}
