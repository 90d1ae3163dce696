// What the sources make of some rows: those that they were found in, or new ones.
import type { Matrix } from 'ml-matrix';
import type { Dense } from '../../base/matrices';
import { inRanges, type Steps } from '../../base/steps';
import { lazyMatrix } from '../../input/lazy-matrix';
import { emptyMatrix } from '../../patterns/data/samples';
import type { PatternEvent } from '../../patterns/model/explain';
import type { Input } from '../data/input';
import type { ErrorModel, Origin } from '../data/uncertainties';
import type { Factors } from '../fit/native';

/** A scaled residual beyond this is an event. */
export const EVENT_SIZE = 6;

export interface Apportioned {
  /** Rows × sources, where 1 is the source's average. */
  contributions: Matrix;
  /** (observed − fitted) / uncertainty. NaN in a gap, and for a species that is left out. */
  residuals: Matrix;
  /** Where a scaled residual is beyond 6, the largest first. */
  events: PatternEvent[];
  warnings: string[];
}

/** All that it takes to weigh new rows. */
export interface Weighing {
  origin: Origin;
  models: ErrorModel[];
  extraUncertainty: number;
}

export const asLazy = (dense: Dense): Matrix => lazyMatrix(dense, dense.data);

export function transposeOf({ rows, columns, data }: Dense): Dense {
  const turned = emptyMatrix(columns, rows);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) turned.data[j * rows + i] = data[i * columns + j];
  return turned;
}

export function* apportioned(
  rows: Pick<
    Input,
    'observed' | 'fitted' | 'values' | 'uncertainties' | 'rowNames' | 'columnNames'
  >,
  { profiles, contributions }: Factors,
): Steps<Omit<Apportioned, 'warnings'>> {
  const { observed, fitted, values, uncertainties, rowNames, columnNames } = rows;
  const residuals = emptyMatrix(observed.rows, observed.columns);
  residuals.data.fill(NaN);
  const events: PatternEvent[] = [];
  const addRows = (begin: number, end: number): void => {
    for (let row = begin; row < end; row++) {
      fitted.forEach((column, j) => {
        const given = observed.data[row * observed.columns + column];
        if (Number.isNaN(given)) return;
        let expected = 0;
        for (let k = 0; k < profiles.rows; k++)
          expected +=
            contributions.data[k * observed.rows + row] * profiles.data[k * fitted.length + j];
        const scaled =
          (values.data[row * fitted.length + j] - expected) /
          uncertainties.data[row * fitted.length + j];
        residuals.data[row * observed.columns + column] = scaled;
        if (Math.abs(scaled) <= EVENT_SIZE) return;
        events.push({
          row,
          column,
          rowName: rowNames?.[row] ?? null,
          columnName: columnNames?.[column] ?? null,
          observed: given,
          expected,
          size: Math.abs(scaled),
        });
      });
    }
  };
  if (profiles.rows > 0) yield* inRanges(observed.rows, addRows, fitted.length * profiles.rows);
  return {
    contributions: asLazy(transposeOf(contributions)),
    residuals: asLazy(residuals),
    events: events.sort((a, b) => b.size - a.size),
  };
}
