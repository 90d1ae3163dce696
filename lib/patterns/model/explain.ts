import type { Matrix } from 'ml-matrix';
import type { Dense } from '../../base/matrices';
import { indices } from '../../base/order';
import { inRanges, type Steps } from '../../base/steps';
import { lazyMatrix } from '../../input/lazy-matrix';
import type { Measurements } from '../data/measurements';
import { countObserved } from '../data/rows';
import { emptyMatrix } from '../data/samples';
import { listedColumns, listedRows } from '../wording';
import { aboutLevels, levelsOf } from './levels';
import type { Model } from './model';
import type { Breakdown } from './native';
import { columnOf } from './sources';

/** With this share of events, and at least that many, a row or column is unlike the others. */
const UNLIKE = { share: 0.3, events: 4 };

/** A measurement that the sources do not explain. */
export interface PatternEvent {
  /** From 0. */
  row: number;
  column: number;
  rowName: string | null;
  columnName: string | null;
  /** In the data's units. */
  observed: number;
  expected: number;
  /** How far apart the two are, in standard deviations of the noise. */
  size: number;
}

export interface Explanation {
  /** Rows × sources: each source's strength, where 1 is its average. */
  contributions: Matrix;
  /** What the sources make of each entry. A row with nothing observed is NaN, also in the others. */
  L: Matrix;
  /** Observed less expected at each event, and 0 elsewhere. */
  S: Matrix;
  /** The largest first. */
  events: PatternEvent[];
  warnings: string[];
}

/** Sources × the columns of the table, in the data's units. */
export function inDataUnits(scaled: Dense, { columns, scales }: Model): Dense {
  const profiles = emptyMatrix(scaled.rows, scales.length);
  scaled.data.forEach((value, at) => {
    const column = columns[at % columns.length];
    profiles.data[Math.floor(at / columns.length) * scales.length + column] =
      value * scales[column];
  });
  return profiles;
}

function* expectedValues(model: Model, strengths: Dense): Steps<Dense> {
  const { rows: rank, columns, data: profiles } = inDataUnits(model.sources.profiles, model);
  const L = emptyMatrix(strengths.rows, columns);
  const multiply = (begin: number, end: number): void => {
    for (let i = begin; i < end; i++) {
      L.data.set(model.background, i * columns);
      for (let k = 0; k < rank; k++) {
        const strength = strengths.data[i * rank + k];
        for (let j = 0; j < columns; j++)
          L.data[i * columns + j] += strength * profiles[k * columns + j];
      }
    }
  };
  yield* inRanges(L.rows, multiply, columns * (rank + 1));
  return L;
}

/** The rows or columns that come up often in `places`, when each has `among` entries. */
function crowded(places: number[], among: number): number[] {
  const counts = new Map<number, number>();
  for (const place of places) counts.set(place, (counts.get(place) ?? 0) + 1);
  const least = Math.max(UNLIKE.events, UNLIKE.share * among);
  return [...counts].flatMap(([place, count]) => (count >= least ? [place] : []));
}

function doubts(table: Measurements, events: PatternEvent[], empty: number[], thin: number[]) {
  const { rows, columns } = table.data;
  const oddRows = crowded(
    events.map(({ row }) => row),
    columns,
  );
  const oddColumns = crowded(
    events.map(({ column }) => column),
    rows,
  );
  const cases: [number[], string][] = [
    [
      empty,
      `Nothing usable is observed in ${listedRows(table, empty)}, so the results are blank there.`,
    ],
    [
      thin,
      `There are no more values than sources in ${listedRows(table, thin)}, so the strengths there lean on the average sample.`,
    ],
    [
      oddRows,
      `The sources do not describe ${listedRows(table, oddRows)}: many of the values there are events.`,
    ],
    [oddColumns, `Many values of ${listedColumns(table, oddColumns)} are events. Check the units.`],
  ];
  return cases.flatMap(([places, sentence]) => (places.length > 0 ? [sentence] : []));
}

function* aboutUnits(table: Measurements, model: Model): Steps<string[]> {
  if (!model.sources.nonNegative) return [];
  const profiles = inDataUnits(model.sources.profiles, model);
  // Such rows inflate a column's mean, but not its scale, if it has one.
  const typical = model.scales.map((scale, j) =>
    Math.min(
      columnOf(profiles, j).reduce((a, b) => a + b, 0),
      scale === 1 ? Infinity : scale,
    ),
  );
  return aboutLevels(table, yield* levelsOf(table.data, typical), 1);
}

/** Puts what the addon found in the table's own units and names. */
export function* explain(table: Measurements, model: Model, found: Breakdown): Steps<Explanation> {
  const { rows, columns, data } = table.data;
  const { strengths } = found;
  const L = yield* expectedValues(model, strengths);
  const S = emptyMatrix(rows, columns);
  const counts = yield* countObserved(table.data);
  const isEmpty = (row: number): boolean =>
    counts[row] === 0 || Number.isNaN(strengths.data[row * strengths.columns]);
  const empty = indices(rows).filter(isEmpty);
  const thin = indices(rows).filter((row) => counts[row] <= strengths.columns && !isEmpty(row));
  for (const row of empty)
    for (const { data } of [L, S]) data.fill(NaN, row * columns, (row + 1) * columns);

  const events: PatternEvent[] = [];
  yield* inRanges(
    found.events.length,
    (begin, end) => {
      for (let i = begin; i < end; i++) {
        const row = Math.floor(found.events[i] / model.columns.length);
        const column = model.columns[found.events[i] % model.columns.length];
        const at = row * columns + column;
        const [observed, expected] = [data[at], L.data[at]];
        const [rowName, columnName] = [
          table.rowNames?.[row] ?? null,
          table.columnNames?.[column] ?? null,
        ];
        S.data[at] = observed - expected;
        events.push({ row, column, rowName, columnName, observed, expected, size: found.sizes[i] });
      }
    },
    8,
  );
  events.sort((a, b) => b.size - a.size);
  yield;
  return {
    contributions: lazyMatrix(strengths, strengths.data),
    L: lazyMatrix(L, L.data),
    S: lazyMatrix(S, S.data),
    events,
    warnings: [...(yield* aboutUnits(table, model)), ...doubts(table, events, empty, thin)],
  };
}

/** For a model with no sources. */
export function nothingExplained(rows: number): Breakdown {
  return { strengths: emptyMatrix(rows, 0), events: new Int32Array(), sizes: new Float64Array() };
}
