import type { Matrix } from 'ml-matrix';
import { atOnce } from '../../base/steps';
import type { MeasuredInput } from '../../base/types';
import { deferred, oneOf } from '../../input/checks';
import { lazyMatrix } from '../../input/lazy-matrix';
import { readMeasured } from '../../input/measured';
import { readOptions } from '../../input/options';
import { limitsAsOption, readLimits, type Lod } from '../data/lod';
import { measureColumns, scaleColumns as scaleInPlace } from '../data/scaling';

export interface ScaleOptions {
  /** As in `vanillaSearch`. Default: 'rms'. */
  scaleFunc?: 'rms' | 'sd' | 'standard' | undefined;
  lod?: Lod | undefined;
}

export interface ScaledColumns {
  /** Each entry less its column's centre, over its column's scale. */
  matrix: Matrix;
  scales: number[];
  /** All 0, unless the scaling is 'standard'. */
  centres: number[];
  /** The limits that go with `matrix`, if any were given. */
  lod?: number | number[] | Matrix;
  /** About extreme entries, which the scales ignore. */
  warnings: string[];
}

const SCHEMA = { scaleFunc: oneOf(['rms', 'sd', 'standard']), lod: deferred };

/** Scales a matrix as a search's `scaleFunc` does, so that the best setting can be fitted to it. */
export function scaleColumns(mat: MeasuredInput, options?: ScaleOptions): ScaledColumns;
export function scaleColumns(
  mat: MeasuredInput,
  scaleFunc: ScaleOptions['scaleFunc'],
  options?: Pick<ScaleOptions, 'lod'>,
): ScaledColumns;
export function scaleColumns(mat: MeasuredInput, how?: unknown, rest?: unknown): ScaledColumns {
  const first = readOptions(typeof how === 'string' ? { scaleFunc: how } : how, SCHEMA);
  const { scaleFunc = 'rms', lod } = { ...first, ...readOptions(rest, { lod: deferred }) };
  const matrix = readMeasured(mat, 'mat', { missing: true });
  const limits = readLimits(lod, 'lod', matrix);
  const lods = limits ? [limits] : [];
  const { spreads, centres } = atOnce(measureColumns(matrix, lods, scaleFunc));
  const warnings: string[] = [];
  const [scaled] = atOnce(scaleInPlace(matrix, lods, scaleFunc, warnings));
  return {
    matrix: lazyMatrix(matrix, matrix.data),
    scales: Array.from(spreads),
    centres: Array.from(centres),
    ...(scaled && { lod: limitsAsOption(scaled) }),
    warnings,
  };
}
