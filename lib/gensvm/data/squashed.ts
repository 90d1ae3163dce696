// One fill value such as 9.97e36 sets its column's scale, or else the steps of the solver, and all
// other entries then look alike.
import { describe } from '../../base/errors';
import { isSparse, type Dense, type Features } from '../../base/matrices';
import { andMore } from '../../base/wording';
import { selectRows } from '../../input/features';
import type { Method } from '../params';
import { sampledRow } from './spreads';

const SAMPLED_ROWS = 32;
const FEWEST_ROWS = 8;
/** As a share of the column's scale. */
const NEAR = 1e-3;
/** Unscaled, as a share of the largest entry. Majorization's steps suffer long before Newton's. */
const nearUnscaled = ({ solver }: Method): number => (solver === 'majorization' ? NEAR : 1e-6);

/** What a fit is judged by. It is taken first, as `x` may be the caller's own array. */
export interface ScaleSurvey {
  sample: Dense;
  /** Each column's largest size, if nothing scales it. */
  sizes: Float64Array | null;
  /** The column of `x` at which the sample starts. */
  firstColumn: number;
}

function largestSizes({ rows, columns, data }: Dense): Float64Array {
  const sizes = new Float64Array(columns);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const size = Math.abs(data[at++]);
      if (size > sizes[j]) sizes[j] = size;
    }
  }
  return sizes;
}

function surveyOf(x: Dense, { scale }: Method, firstColumn: number): ScaleSurvey | null {
  if (x.rows < FEWEST_ROWS) return null;
  const count = Math.min(x.rows, SAMPLED_ROWS);
  const rows = Int32Array.from({ length: count }, (_, i) => sampledRow(i, count, x.rows));
  const sizes = scale === 'none' ? largestSizes(x) : null;
  return { sample: selectRows(x, rows) as Dense, sizes, firstColumn };
}

/** Of sparse rows, only the column with the largest entry is judged, by what it stores. */
export function surveyScales(x: Features, method: Method, isLinear: boolean): ScaleSurvey | null {
  // An unscaled kernel has warnings of its own.
  if (method.scale === 'none' && !isLinear) return null;
  if (method.scale === 'relevance') return null;
  if (!isSparse(x)) return surveyOf(x, method, 0);
  const { values, columnIndices } = x;
  let [largest, column] = [0, 0];
  for (let at = 0; at < values.length; at++) {
    if (Math.abs(values[at]) > largest)
      [largest, column] = [Math.abs(values[at]), columnIndices[at]];
  }
  const stored = [];
  for (let at = 0; at < values.length; at++) {
    if (columnIndices[at] === column) stored.push(values[at]);
  }
  return surveyOf(
    { rows: stored.length, columns: 1, data: Float64Array.from(stored) },
    method,
    column,
  );
}

/** Whether three quarters of a column lie within `reach` of `centre`, and not for being equal. */
function crowds({ rows, columns, data }: Dense, j: number, centre: number, reach: number): boolean {
  let far = 0;
  let differing = 0;
  for (let i = 0; i < rows; i++) {
    const distance = Math.abs(data[i * columns + j] - centre);
    if (distance >= reach && ++far > rows / 4) return false;
    if (distance < reach && distance > 1e-9 * Math.abs(centre)) differing++;
  }
  return differing >= rows / 4;
}

export function squashedWarnings(
  survey: ScaleSurvey | null,
  factors: Float64Array,
  method: Method,
  names: readonly string[] | null,
): string[] {
  if (!survey) return [];
  const { sample, sizes, firstColumn } = survey;
  const { columns, data } = sample;
  const squashed = [];
  for (let j = 0; j < columns; j++) {
    const [a, b, c] = [data[j], data[columns + j], data[2 * columns + j]];
    const median = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
    const reach = sizes ? nearUnscaled(method) * sizes[j] : NEAR / factors[firstColumn + j];
    // Uncentred, a column far from 0 is narrow with no extreme entry.
    if (reach === Infinity || (method.scale !== 'standard' && Math.abs(median) >= reach)) continue;
    if (crowds(sample, j, median, reach)) squashed.push(firstColumn + j);
  }
  if (squashed.length === 0) return [];
  const [first] = squashed;
  const more = andMore(squashed.length - 1);
  return [
    `a few extreme entries dwarf the rest of column ${describe(names?.[first] ?? first)}${more}, ` +
      'so the model may not tell the other entries apart; if they are codes for a missing ' +
      'value, make them missing, and if they are measured, take logarithms',
  ];
}
