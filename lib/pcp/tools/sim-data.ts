import type { Matrix } from 'ml-matrix';
import { boolean, nonNegative, seed, wholeNumber } from '../../input/checks';
import { lazyMatrix } from '../../input/lazy-matrix';
import { readOptions, required } from '../../input/options';
import { LIMITS, requireMemory, requireWithin } from '../../machine/limits';
import { allocate } from '../../native/allocate';
import { RGenerator } from '../../random/generator';

export interface SimDataOptions {
  seed: number;
  rows: number;
  columns: number;
  rank: number;
  /** The standard deviation of the noise. */
  sigma: number;
  /** Adds an outlier to 3% of the entries. Default: false. */
  addSparse?: boolean | undefined;
}

/** M = max(L + S + Z, 0), where L has low rank, S is sparse and Z is noise. */
export type SimData = Record<'M' | 'L' | 'S' | 'Z', Matrix>;

const SCHEMA = {
  seed,
  rows: wholeNumber(1, LIMITS.rows),
  columns: wholeNumber(1, LIMITS.columns),
  rank: wholeNumber(1),
  sigma: nonNegative,
  addSparse: boolean,
};

/** What PCPhelpers adds to the seed for each matrix. */
const SEED_OFFSETS = { noise: 994, left: 1996, right: 2998 };
const OUTLIER_RATE = 0.03;

/** A row-major matrix whose entries are drawn column by column, as R fills it. */
function draw(rows: number, columns: number, next: () => number): Float64Array {
  const data = allocate(Float64Array, rows * columns);
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++) data[i * columns + j] = next();
  }
  return data;
}

function drawUniform(rows: number, columns: number, generator: RGenerator): Float64Array {
  return draw(rows, columns, () => generator.uniform());
}

function drawLowRank(rows: number, columns: number, rank: number, from: number): Float64Array {
  const left = drawUniform(rows, rank, new RGenerator(from + SEED_OFFSETS.left));
  const right = drawUniform(rank, columns, new RGenerator(from + SEED_OFFSETS.right));
  const product = allocate(Float64Array, rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < rank; k++) {
      const weight = left[i * rank + k];
      for (let j = 0; j < columns; j++) product[i * columns + j] += weight * right[k * columns + j];
    }
  }
  return product;
}

/** The simulated mixture that `sim_data` of PCPhelpers makes from the same seed. */
export function simData(options: SimDataOptions): SimData {
  const given = readOptions(options, SCHEMA);
  const from = required(given.seed, 'seed');
  const rows = required(given.rows, 'rows');
  const columns = required(given.columns, 'columns');
  const rank = wholeNumber(1, Math.min(rows, columns))(required(given.rank, 'rank'), 'rank');
  const sigma = required(given.sigma, 'sigma');
  const wayOut = 'use fewer rows or columns';
  requireWithin(LIMITS.entries, rows * columns, 'entries to simulate', wayOut);
  requireMemory(6 * 8 * rows * columns, `simData of ${rows} × ${columns}`, wayOut);

  const noise = new RGenerator(from + SEED_OFFSETS.noise);
  const Z = draw(rows, columns, () => (sigma === 0 ? 0 : sigma * noise.normal()));
  const L = drawLowRank(rows, columns, rank, from);
  const S = allocate(Float64Array, L.length);
  if (given.addSparse) {
    const generator = new RGenerator(from);
    const chances = drawUniform(rows, columns, generator);
    const sizes = drawUniform(rows, columns, generator);
    for (let at = 0; at < S.length; at++) {
      S[at] = Math.max(-(L[at] + Z[at]), 0) + (chances[at] < OUTLIER_RATE ? sizes[at] : 0);
    }
  }
  const M = L.map((value, at) => Math.max(value + Z[at] + S[at], 0));
  const wrap = (data: Float64Array): Matrix => lazyMatrix({ rows, columns }, data);
  return { M: wrap(M), L: wrap(L), S: wrap(S), Z: wrap(Z) };
}
