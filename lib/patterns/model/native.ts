import type { Dense } from '../../base/matrices';
import type { JobGroup } from '../../native/jobs';
import { loadAddon } from '../../native/load';
import type { Samples } from '../data/samples';

/** In the scaled units of the columns that take part. */
export interface Sources {
  profiles: Dense;
  /** The usual strength of each, and how much it varies. */
  centres: Float64Array;
  spreads: Float64Array;
  nonNegative: boolean;
}

export interface Noise {
  /** In column j, a measurement of x has the variance `constant[j] + proportional[j] · x²`. */
  constant: Float64Array;
  proportional: Float64Array;
  /** An event lies more standard deviations than this above, or below, what is expected. */
  above: number;
  below: number;
}

export interface Breakdown {
  /** Rows × sources. NaN in a row with nothing observed. */
  strengths: Dense;
  /** Row-major indices, and their sizes in standard deviations. */
  events: Int32Array;
  sizes: Float64Array;
}

export interface Problem {
  samples: Samples;
  sources: Sources;
  noise: Noise;
}

interface PatternsAddon {
  patternsNoise(
    group: JobGroup,
    given: Omit<Problem, 'noise'> & { levels: Float64Array; threshold?: number },
  ): Promise<Noise>;
  patternsExplain(group: JobGroup, problem: Problem): Promise<Breakdown>;
  patternsExplainNow(problem: Problem): Breakdown;
}

export function patternsAddon(): PatternsAddon {
  return loadAddon<PatternsAddon>();
}
