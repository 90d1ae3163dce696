// Columns that each drift slowly seem to move together, even if they have nothing in common.
import { dot } from '../../base/dot';
import type { Dense } from '../../base/matrices';
import { indices } from '../../base/order';
import type { Steps } from '../../base/steps';
import { columnOf } from '../model/sources';
import { meanOf, norm } from './columns';

const MOST = { columns: 40, lags: 200 };
/** Chance must be so many times what it is for independent rows, and the data under so many times chance. */
const DOUBTFUL = { inflation: 3, overChance: 2.5 };

function standardised(values: Float64Array): Float64Array {
  const mean = meanOf(values.filter((value) => !Number.isNaN(value)));
  const centred = values.map((value) => value - mean || 0);
  const length = norm(centred) || 1;
  return centred.map((value) => value / length);
}

/** Sets the columns' mean squared correlation against Bartlett's figure for independent series. */
export function* aboutDrift(values: Dense): Steps<string[]> {
  const step = Math.ceil(values.columns / MOST.columns);
  const columns = indices(values.columns)
    .filter((j) => j % step === 0)
    .map((j) => standardised(columnOf(values, j)));
  let inflation = 1;
  for (let lag = 1; lag < Math.min(MOST.lags, values.rows / 4); lag++) {
    const correlation = meanOf(columns.map((own) => dot(own.subarray(lag), own)));
    if (!(correlation > 0.05)) break;
    inflation += 2 * correlation ** 2;
    yield;
  }
  if (inflation < DOUBTFUL.inflation) return [];
  const squares: number[] = [];
  for (const [j, own] of columns.entries()) {
    squares.push(...columns.slice(0, j).map((other) => dot(own, other) ** 2));
    yield;
  }
  if (!(meanOf(squares) < (DOUBTFUL.overChance * inflation) / values.rows)) return [];
  return [
    `The columns drift slowly, so the rows count as about ${Math.round(values.rows / inflation)} independent ones. Columns that drift apart from each other would seem as closely tied as these, so the patterns may be chance.`,
  ];
}
