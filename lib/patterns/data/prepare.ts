import { invalidData } from '../../base/errors';
import type { Dense } from '../../base/matrices';
import { indices } from '../../base/order';
import type { Steps } from '../../base/steps';
import { limitAt } from '../../pcp/data/lod';
import { quantile, sortedColumn } from '../../pcp/tools/columns';
import type { Fixed, Scale } from '../options';
import { describeColumns, isSigned, meanOf, norm, type ColumnFacts } from './columns';
import type { Measurements } from './measurements';
import { chooseRows } from './rows';
import { countGaps, toSamples, type Recipe, type Samples } from './samples';
import { withoutExtremes, withoutLoneOutliers } from './screen';

/** The least that anything can be learnt from. */
export const LEAST = { rows: 4, columns: 2 };
/** A column needs this many values, or else to be observed in half of the rows. */
const ENOUGH_VALUES = 10;
/** In medians of its column. Half of a higher limit is above most values. */
const VAGUE = 2;

export interface Prepared {
  recipe: Recipe;
  scale: Scale;
  signed: boolean;
  facts: ColumnFacts[];
  /** The rows that were complete enough to learn from. `samples` may hold only some of them. */
  usableRows: number;
  samples: Samples;
  /** What PCP gets: `samples` without the entries that were screened out. */
  screened: Samples;
  screenedCount: number;
  /** The non-detects whose limits are too high to learn from. */
  vagueCount: number;
  /** The usual size of each column of `samples`. */
  levels: Float64Array;
}

function spreadOf(values: Float64Array, scale: Scale): number {
  if (scale === 'none') return 1;
  const centre = scale === 'sd' ? meanOf(values) : 0;
  return norm(values.map((value) => value - centre)) / Math.sqrt(Math.max(1, values.length - 1));
}

function* spreadsOf(values: Dense, scale: Scale): Steps<number[]> {
  const spreads = [];
  for (let j = 0; j < values.columns; j++) {
    spreads.push(spreadOf(sortedColumn(values, j), scale) || 1);
    yield;
  }
  return spreads;
}

function varyingColumns(facts: ColumnFacts[], rows: number, zeroesNegatives: boolean): number[] {
  const enough = Math.min(ENOUGH_VALUES, rows / 2);
  return indices(facts.length).filter((j) => {
    const { observed, detected, smallest, largest } = facts[j];
    const lowest = zeroesNegatives ? Math.max(smallest, 0) : smallest;
    return observed >= enough && detected > 0 && largest > lowest;
  });
}

/**
 * A limit above most of its column, as a diluted sample has, says next to nothing of the value. Half
 * of it would pass for a peak, so the entry becomes a gap.
 */
function* withoutVagueLimits(table: Measurements): Steps<Measurements> {
  const { data, lod } = table;
  if (!lod || lod.rows === 1) return table;
  let kept = data.data;
  for (let j = 0; j < data.columns; j++) {
    const rows = indices(data.rows).filter(
      (row) => !Number.isNaN(data.data[row * data.columns + j]),
    );
    const isCensored = (row: number): boolean =>
      data.data[row * data.columns + j] < limitAt(lod, row, j);
    // No value is above this, so its median is not below the column's own.
    const bounds = Float64Array.from(rows, (row) =>
      Math.max(data.data[row * data.columns + j], limitAt(lod, row, j)),
    ).sort();
    const vague = rows.length > 0 ? VAGUE * quantile(bounds, 0.5) : 0;
    for (const row of vague > 0 ? rows : []) {
      if (!isCensored(row) || limitAt(lod, row, j) <= vague) continue;
      if (kept === data.data) kept = kept.slice();
      kept[row * data.columns + j] = NaN;
    }
    yield;
  }
  return { ...table, data: { ...data, data: kept } };
}

/** Decides which rows and columns are fitted, and in which units. */
export function* prepare(given: Measurements, fixed: Fixed, seed: number): Steps<Prepared> {
  const table = yield* withoutVagueLimits(given);
  const { rows, usable } = yield* chooseRows(table.data, seed);
  if (rows.length < LEAST.rows) {
    throw invalidData(
      `data must have at least ${LEAST.rows} rows with two or more values each, ` +
        `but it has ${rows.length}`,
    );
  }
  const all = indices(table.data.columns);
  const asGiven = { columns: all, scales: all.map(() => 1), zeroesNegatives: false };
  const facts = yield* describeColumns(yield* toSamples(table, asGiven, rows));
  const signed = fixed.negatives !== 'zero' && isSigned(facts);
  const zeroesNegatives = !signed && fixed.negatives !== 'keep';
  const columns = varyingColumns(facts, rows.length, zeroesNegatives);

  const unscaled = yield* toSamples(table, { ...asGiven, columns, zeroesNegatives }, rows);
  const values = yield* withoutExtremes(unscaled.values);
  const kept = yield* withoutLoneOutliers(values);
  const isScreened = fixed.eta === undefined;
  const scale = fixed.scale ?? (isScreened ? 'robust' : 'rms');
  const usual = yield* spreadsOf(kept, 'robust');
  const spreads = scale === 'robust' ? usual : yield* spreadsOf(values, scale);
  const scales = asGiven.scales.slice();
  columns.forEach((column, j) => (scales[column] = spreads[j]));

  const recipe = { columns, scales, zeroesNegatives };
  const samples = yield* toSamples(table, recipe, rows);
  const shown = isScreened ? kept : values;
  const screened = {
    ...shown,
    data: shown.data.map((value, at) => value / spreads[at % columns.length]),
  };
  return {
    recipe,
    scale,
    signed,
    facts,
    usableRows: usable,
    vagueCount: table === given ? 0 : countGaps(table.data) - countGaps(given.data),
    samples,
    screened: { values: screened, limits: samples.limits },
    screenedCount: countGaps(screened) - countGaps(samples.values),
    levels: Float64Array.from(usual, (level, j) => level / spreads[j]),
  };
}
