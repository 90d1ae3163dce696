// From the caller's tables to the values and uncertainties that are fitted.
import { invalidData, invalidOption } from '../../base/errors';
import { formatNumber } from '../../base/format';
import { isRecord } from '../../base/guards';
import type { Dense } from '../../base/matrices';
import { indices } from '../../base/order';
import type { Steps } from '../../base/steps';
import { listProblems, option, quote } from '../../base/wording';
import { selectRows } from '../../input/features';
import { decode } from '../../input/labels';
import type { Checked } from '../../input/options';
import { meanOf } from '../../patterns/data/columns';
import { readMeasurements, type Measurements } from '../../patterns/data/measurements';
import { countObserved } from '../../patterns/data/rows';
import { emptyMatrix } from '../../patterns/data/samples';
import { columnOf } from '../../patterns/model/sources';
import { counted, rowLabel } from '../../patterns/wording';
import { limitAt } from '../../pcp/data/lod';
import { sortedColumn } from '../../pcp/tools/columns';
import { findColumn } from '../../table/match/columns';
import type { Weighted } from '../fit/native';
import { UNCERTAINTY_SCHEMA, type Asked, type Category, type SpeciesError } from '../options';
import { findSamples } from './samples';
import {
  alignUncertainties,
  guessErrors,
  isErrorTable,
  modelOfTable,
  namesOf,
  readErrors,
  typicalOf,
  weighed,
  withOwnUncertainties,
  type ErrorModel,
  type Origin,
} from './uncertainties';

export const WEAKNESS = 3;
const GAP_UNCERTAINTY = 4;
const LEAST_SIGNAL = { strong: 1, weak: 0.5 };

/** What a call was given, checked and copied in its own tick. */
export interface Tables {
  table: Measurements;
  origin: Origin;
  uncertainties: Dense | null;
  errors: (SpeciesError | undefined)[] | null;
}

export interface Input extends Omit<Measurements, 'data' | 'lod'>, Weighted {
  names: string[];
  /** With NaN in the gaps, and every column. */
  observed: Dense;
  origin: Origin;
  /** For every column. */
  models: ErrorModel[];
  signalToNoise: number[];
  categories: Category[];
  /** The columns that `values` and `uncertainties` have. */
  fitted: number[];
  total: number | null;
  gaps: number;
}

export function readTables(
  data: unknown,
  name: string,
  given: Checked<typeof UNCERTAINTY_SCHEMA>,
): Tables {
  if (given.uncertainties !== undefined && given.errors !== undefined)
    throw invalidOption('uncertainties and errors say the same thing, so give only one');
  const [table, beside] = withOwnUncertainties(readMeasurements(data, name, given));
  const other =
    given.uncertainties === undefined
      ? null
      : readMeasurements(given.uncertainties, 'uncertainties', {});
  const errors =
    other && isErrorTable(other) && table.data.rows > 2 ? given.uncertainties : given.errors;
  if (errors !== undefined)
    return { table, origin: 'errors', uncertainties: null, errors: readErrors(errors, table) };
  const own =
    !other && isRecord(data) && 'matrix' in data && data.uncertainties
      ? readMeasurements(data.uncertainties, 'uncertainties', {})
      : other;
  return {
    table,
    origin: own || beside ? 'table' : 'guess',
    uncertainties: own ? alignUncertainties(table, own) : beside,
    errors: null,
  };
}

function withRows({ table, uncertainties, ...others }: Tables, rows: readonly number[]): Tables {
  if (rows.length === table.data.rows) return { table, uncertainties, ...others };
  const pick = (matrix: Dense): Dense => selectRows(matrix, Int32Array.from(rows)) as Dense;
  const some = <T>(list: T[] | null): T[] | null => list && decode(list, rows);
  const lod = table.lod && table.lod.rows > 1 ? pick(table.lod) : table.lod;
  return {
    ...others,
    uncertainties: uncertainties && pick(uncertainties),
    table: {
      ...table,
      data: pick(table.data),
      lod,
      rowNames: some(table.rowNames),
      dates: some(table.dates),
    },
  };
}

/** One species as it is fitted, before its category counts. `fault` says why it cannot be. */
export function weighColumn(
  { table, uncertainties }: Tables,
  j: number,
  model: ErrorModel,
  extra: number,
  filler?: number,
): { values: Float64Array; spreads: Float64Array; fault?: string } {
  const values = columnOf(table.data, j);
  const spreads = uncertainties ? columnOf(uncertainties, j) : new Float64Array(values.length);
  const faulty: number[] = [];
  values.forEach((value, row) => {
    if (Number.isNaN(value) || value === filler)
      return void ([values[row], spreads[row]] = [model.median, GAP_UNCERTAINTY * model.median]);
    if (!uncertainties)
      [values[row], spreads[row]] = weighed(
        value,
        model,
        table.lod ? limitAt(table.lod, row, j) : 0,
      );
    if (spreads[row] > 0) spreads[row] += extra * Math.abs(values[row]);
    else faulty.push(row);
  });
  if (faulty.length === 0) return { values, spreads };
  const found = Number.isNaN(spreads[faulty[0]]) ? 'absent' : spreads[faulty[0]];
  const fault =
    `the uncertainty of ${quote(namesOf(table)[j])} must be above 0, but in ${rowLabel(table, faulty[0])} it is ${found}` +
    (faulty.length > 1
      ? `, and ${counted(faulty.length - 1, 'other is', 'others are')} no better`
      : '');
  return { values, spreads, fault };
}

export function* asMatrix(columns: readonly Float64Array[]): Steps<Dense> {
  const matrix = emptyMatrix(columns[0].length, columns.length);
  for (const [j, values] of columns.entries()) {
    values.forEach((value, row) => (matrix.data[row * columns.length + j] = value));
    yield;
  }
  return matrix;
}

function modelFor(
  { table, origin, uncertainties, errors }: Tables,
  j: number,
): ReturnType<typeof guessErrors> {
  const sorted = sortedColumn(table.data, j);
  if (origin === 'guess') return guessErrors(sorted);
  const median = typicalOf(sorted);
  if (!uncertainties)
    return { model: { median, floor: 0, ...(errors?.[j] ?? { limit: median, fraction: 1 }) } };
  const { rows, columns, data } = table.data;
  const places = indices(Math.min(rows, 2000)).map(
    (i, _, { length }) => Math.floor((i * rows) / length) * columns + j,
  );
  const pairs = places
    .map((at) => [data[at], uncertainties.data[at]] as const)
    .filter(([value, spread]) => spread > 0 && !Number.isNaN(value));
  return { model: modelOfTable(pairs, median) };
}

export function* prepareInput(
  all: Tables,
  { exclude = [], categories = 'auto', total: totalKey, extraUncertainty = 0 }: Asked,
): Steps<Input> {
  const names = namesOf(all.table);
  const excluded = new Set(
    exclude.flatMap((key, i) =>
      findSamples({ ...all.table, observed: all.table.data }, key, `exclude[${i}]`),
    ),
  );
  const counts = yield* countObserved(all.table.data);
  const tables = withRows(
    all,
    indices(counts.length).filter((row) => counts[row] > 0 && !excluded.has(row)),
  );
  const { data: observed, lod: _, ...about } = tables.table;
  if (observed.rows < 4)
    throw invalidData(
      `data must have at least 4 samples with a value, but it has ${observed.rows}`,
    );
  const empty = counts.length - excluded.size - observed.rows;
  if (excluded.size > 0)
    about.notes.push(`As asked, ${counted(excluded.size, 'sample is', 'samples are')} left out.`);
  if (empty > 0)
    about.notes.push(
      `${counted(empty, 'sample has', 'samples have')} no value at all, and so no row in the result.`,
    );

  const total = totalKey === undefined ? null : names.indexOf(findColumn(names, totalKey, 'total'));
  const fixed = new Map(
    typeof categories === 'string'
      ? []
      : Object.entries(categories).map(([name, category]) => [
          findColumn(names, name, 'categories'),
          category,
        ]),
  );
  if (total !== null && fixed.get(names[total]) === 'bad')
    throw invalidOption(
      `the total ${quote(names[total])} cannot be bad, since the masses come from fitting it`,
    );
  const input = {
    ...about,
    names,
    observed,
    total,
    origin: tables.origin,
    models: [] as ErrorModel[],
    signalToNoise: [] as number[],
    categories: [] as Category[],
    fitted: [] as number[],
    gaps: 0,
  };
  const [values, spreads, faults]: [Float64Array[], Float64Array[], string[]] = [[], [], []];
  for (const [j, name] of names.entries()) {
    const { model, filler } = modelFor(tables, j);
    yield;
    const own = weighColumn(tables, j, model, extraUncertainty, filler);
    const present = sortedColumn(observed, j).length;
    const signal = meanOf(
      own.values.map((value, row) => Math.max(0, value / own.spreads[row] - 1) || 0),
    );
    const automatic =
      signal >= LEAST_SIGNAL.strong || categories === 'strong'
        ? 'strong'
        : signal >= LEAST_SIGNAL.weak
          ? 'weak'
          : 'bad';
    const category =
      present === 0 ? 'bad' : (fixed.get(name) ?? (j === total ? 'weak' : automatic));
    if (present === 0 && j === total) faults.push(`the total ${quote(name)} has no value`);
    if (fixed.get(name) !== 'bad' && present > 0) {
      if (tables.errors && !tables.errors[j])
        faults.push(
          `errors must have a limit and a fraction for ${quote(name)}, or categories must call it bad`,
        );
      else if (own.fault) faults.push(own.fault);
    }
    if (filler !== undefined)
      input.notes.push(
        `In ${quote(name)}, the median ${formatNumber(filler)} comes so often that it is taken for a filled gap.`,
      );
    if (tables.origin === 'guess' && model.limit > 0)
      input.notes.push(
        `In ${quote(name)}, ${formatNumber(model.limit / 2)} comes so often that it is taken for half a limit of detection.`,
      );
    input.models.push(model);
    input.signalToNoise.push(signal);
    input.categories.push(category);
    yield;
    if (category === 'bad') continue;
    input.fitted.push(j);
    input.gaps += observed.rows - present;
    values.push(own.values);
    spreads.push(
      category === 'weak' ? own.spreads.map((spread) => WEAKNESS * spread) : own.spreads,
    );
  }
  if (faults.length > 0) throw invalidData(listProblems(faults));
  if (values.length < 2)
    throw invalidData(
      `data must have two species that stand out from their uncertainties, but it has ${values.length}; check the uncertainties, or set ${option('categories')}`,
    );
  return { ...input, values: yield* asMatrix(values), uncertainties: yield* asMatrix(spreads) };
}
