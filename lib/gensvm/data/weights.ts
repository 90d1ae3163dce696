import { brokenRule, invalidData } from '../../base/errors';
import { list } from '../../input/checks';
import { requireSameLength } from '../../input/labels';

/** A number of at least 0 for each row of x, not all zero. */
export function readWeights(input: unknown, name: string, rows: number): Float64Array {
  const given = list(input, name);
  requireSameLength(name, given.length, 'x', rows);
  const weights = Float64Array.from(given, (weight, row) => {
    if (Number.isFinite(weight) && (weight as number) >= 0) return weight as number;
    throw invalidData(brokenRule(`${name}[${row}]`, 'finite numbers of at least 0', weight));
  });
  if (weights.some((weight) => weight > 0)) return weights;
  throw invalidData(`${name} must have a value above 0, but all are zero`);
}

/** Null weights count every row. */
export function rowsWithWeight(weights: Float64Array | null, rows: number): Int32Array {
  const all = new Int32Array(rows).map((_, row) => row);
  return weights ? all.filter((row) => weights[row] > 0) : all;
}

export function weightsAt(weights: Float64Array | null, rows: Int32Array): Float64Array | null {
  return weights && new Float64Array(rows.length).map((_, i) => weights[rows[i]]);
}
