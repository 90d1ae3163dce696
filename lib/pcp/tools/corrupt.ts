import { atOnce } from '../../base/steps';
import type { MeasuredInput } from '../../base/types';
import { deferred, fromZeroToOne, seed } from '../../input/checks';
import { readMeasured } from '../../input/measured';
import { readOptions, required } from '../../input/options';
import {
  countHidden,
  drawHidden,
  findPool,
  holdOutName,
  testMatrices,
  type HoldOut,
  type TestMatrices,
} from '../data/hold-out';
import { readLimits, type Lod } from '../data/lod';

export interface CorruptOptions {
  /** Run k of a search hides what the seed k does. */
  seed: number;
  fraction: number;
  /** Default: 'observed'. */
  holdOut?: HoldOut | undefined;
  /** Negative entries below their limit are codes, which are never hidden. */
  lod?: Lod | undefined;
}

/** Hides a fraction of the entries: the same ones that R hides for that seed. */
export function corruptMatRandomly(mat: MeasuredInput, options: CorruptOptions): TestMatrices {
  const schema = { seed, fraction: fromZeroToOne, holdOut: holdOutName, lod: deferred };
  const given = readOptions(options, schema);
  const matrix = readMeasured(mat, 'mat', { missing: true });
  const lod = readLimits(given.lod, 'lod', matrix);
  const pool = atOnce(findPool(matrix, lod ? [lod] : [], given.holdOut ?? 'observed'));
  const count = countHidden('fraction', required(given.fraction, 'fraction'), matrix, pool);
  const hidden = atOnce(drawHidden(pool, count, required(given.seed, 'seed')));
  return atOnce(testMatrices(matrix, hidden));
}
