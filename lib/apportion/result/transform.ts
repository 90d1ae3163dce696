import { invalidData } from '../../base/errors';
import { indices } from '../../base/order';
import { atOnce } from '../../base/steps';
import { listProblems, quoteAll } from '../../base/wording';
import { toDense } from '../../input/matrix';
import { readOptions } from '../../input/options';
import { callNative } from '../../native/jobs';
import { meanOf } from '../../patterns/data/columns';
import { countObserved } from '../../patterns/data/rows';
import { aboutLevels } from '../../patterns/model/levels';
import { rearranged } from '../../patterns/model/transform';
import { listedRows } from '../../patterns/wording';
import { placesOf } from '../../table/match/columns';
import { asMatrix, readTables, WEAKNESS, weighColumn, type Tables } from '../data/input';
import { apportionAddon, UNRESTRAINED } from '../fit/native';
import { UNCERTAINTY_SCHEMA } from '../options';
import { ApportionResult } from './result';
import { apportioned, type Apportioned } from './rows';

/** Each row is fitted by itself, so its answer must not depend on when its neighbours settle. */
const EFFORT = { tolerance: 1e-13, slack: 1e-12, maxIter: 5000 };

/** Lays new rows out as the first ones were. A species that they lack is a gap. */
function alignedTo(
  { table, uncertainties, errors, origin }: Tables,
  { columnNames, species }: ApportionResult,
): [Tables, string[]] {
  const places =
    table.columnNames && columnNames
      ? placesOf(columnNames, table.columnNames)
      : indices(species.length);
  if ((!table.columnNames || !columnNames) && table.data.columns !== species.length)
    throw invalidData(
      `rows must have the ${species.length} columns of the first data, but they have ${table.data.columns}`,
    );
  const fitted = species.filter(({ category }) => category !== 'bad');
  const lacking = fitted.filter((one) => places[species.indexOf(one)] < 0).map(({ name }) => name);
  if (2 * lacking.length > fitted.length)
    throw invalidData(
      `rows must have most columns of the first data, but they lack ${quoteAll(lacking)}`,
    );
  const aligned = {
    ...table,
    columnNames,
    data: rearranged(table.data, places, NaN),
    lod: table.lod && rearranged(table.lod, places, -Infinity),
  };
  const tables = {
    origin,
    table: aligned,
    uncertainties: uncertainties && rearranged(uncertainties, places, NaN),
    errors: errors && places.map((place) => errors[place]),
  };
  return [
    tables,
    lacking.length > 0 ? [`The new rows lack ${quoteAll(lacking)}, taken as missing.`] : [],
  ];
}

export function apportionRows(
  result: ApportionResult,
  rows: unknown,
  options: unknown,
): Apportioned {
  const { weighing, species, rank } = result;
  const [tables, warnings] = alignedTo(
    readTables(rows, 'rows', readOptions(options, UNCERTAINTY_SCHEMA)),
    result,
  );
  if (tables.origin === 'guess' && weighing.origin === 'table')
    warnings.push(
      'The new rows have no uncertainties, so they get the like of those of the first data.',
    );
  const fitted = indices(species.length).filter((j) => species[j].category !== 'bad');
  const columns = fitted.map((j) => {
    const given = tables.errors?.[j];
    const own = weighColumn(
      tables,
      j,
      { ...weighing.models[j], ...(given && { ...given, floor: 0 }) },
      weighing.extraUncertainty,
    );
    return {
      ...own,
      spreads: own.spreads.map(
        (spread) => (species[j].category === 'weak' ? WEAKNESS : 1) * spread,
      ),
    };
  });
  const faults = columns.flatMap(({ fault }) => fault ?? []);
  if (faults.length > 0) throw invalidData(listProblems(faults));
  const data = {
    values: atOnce(asMatrix(columns.map(({ values }) => values))),
    uncertainties: atOnce(asMatrix(columns.map(({ spreads }) => spreads))),
  };
  const profiles = rearranged(toDense(result.profiles), fitted, 0);
  const request = {
    ...UNRESTRAINED,
    ...EFFORT,
    rank,
    profiles,
    seed: 0,
    holdsProfiles: true,
    keepsContributions: true,
  };
  const { contributions } = callNative(() => apportionAddon().apportionFitNow(data, request));
  const observed = tables.table.data;
  const counts = atOnce(countObserved(rearranged(observed, fitted, NaN)));
  const [empty, thin] = [
    indices(observed.rows).filter((row) => counts[row] === 0),
    indices(observed.rows).filter((row) => counts[row] > 0 && counts[row] <= rank),
  ];
  for (const row of empty)
    for (let k = 0; k < rank; k++) contributions.data[k * observed.rows + row] = NaN;
  if (empty.length > 0)
    warnings.push(
      `Nothing usable is observed in ${listedRows(tables.table, empty)}, so the results are blank there.`,
    );
  if (thin.length > 0)
    warnings.push(
      `There are no more values than sources in ${listedRows(tables.table, thin)}, so the contributions there lean on the average sample.`,
    );
  const levels = indices(observed.rows).map((row) =>
    meanOf(indices(rank).map((k) => contributions.data[k * observed.rows + row])),
  );
  warnings.push(...aboutLevels(tables.table, levels, 1));
  return {
    ...atOnce(
      apportioned({ ...tables.table, ...data, observed, fitted }, { profiles, contributions }),
    ),
    warnings,
  };
}
