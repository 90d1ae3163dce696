import { invalidOption } from '../base/errors';
import type { MatrixInput, MeasuredInput, SearchOptions, Verbosity } from '../base/types';
import { boolean, deferred, oneOf, positive, seed, wholeNumber } from '../input/checks';
import { readOptions, type Checked } from '../input/options';
import type { Lod } from '../pcp/data/lod';
import type { SolverName } from '../pcp/fit/options';
import { SOLVER_NAMES } from '../pcp/fit/params';
import { searchSchema, verbosity, type EngineOptions } from '../search/options';

/** A matrix, or one with what is known about it, such as `readMatrix` returns. */
export type PatternsInput =
  | MeasuredInput
  | (TransformOptions & {
      matrix: MatrixInput;
      rowNamesTitle?: string | null;
      /** For each row, in milliseconds since 1970. */
      dates?: ArrayLike<number> | null;
      notes?: readonly string[];
      warnings?: readonly string[];
    });

export interface TransformOptions {
  /** An entry below its limit of detection is only known to be so. */
  lod?: Lod | undefined;
  rowNames?: readonly string[] | null | undefined;
  columnNames?: readonly string[] | null | undefined;
}

export const SCALES = ['robust', 'rms', 'sd', 'none'] as const;
export const NEGATIVES = ['zero', 'keep'] as const;
export type Scale = (typeof SCALES)[number];
export type Negatives = (typeof NEGATIVES)[number];

/** Whatever is left out is chosen from the data. */
export interface FindPatternsOptions extends TransformOptions, SearchOptions {
  /** The number of sources. */
  rank?: number | undefined;
  /** That of `rrmc`, which then meets the data as a published analysis does: with no screening. */
  eta?: number | undefined;
  /** Default: 'rrmc', or 'rootPcpNoncvx' if over 40% of the entries are missing. */
  solver?: SolverName | undefined;
  /** Each column's divisor. 'robust' is 'rms' without the outliers. With `eta`, it is 'rms'. */
  scale?: Scale | undefined;
  /** Default: 'zero' for concentrations, and 'keep' for data that is truly signed. */
  negatives?: Negatives | undefined;
  /** How often each setting is scored on hidden entries. */
  runs?: number | undefined;
  /** How often the rows are resampled. With 0 there are no `intervals` and no `stability`. */
  resamples?: number | undefined;
  /** How many standard deviations of the noise make an event. */
  eventThreshold?: number | undefined;
  /** Whether settings that are clearly worse are dropped early. Default: true. */
  race?: boolean | undefined;
  /** For the resamples, and the sample of a large table's rows. Default: 1. */
  seed?: number | undefined;
  verbose?: Verbosity | undefined;
}

export const TRANSFORM_SCHEMA = { lod: deferred, rowNames: deferred, columnNames: deferred };

const CHOICES = {
  rank: wholeNumber(1),
  eta: positive,
  solver: oneOf(SOLVER_NAMES),
  scale: oneOf(SCALES),
  negatives: oneOf(NEGATIVES),
  runs: wholeNumber(1),
  resamples: wholeNumber(0),
  eventThreshold: positive,
  race: boolean,
};

/** What the caller fixed. */
export type Fixed = Checked<typeof CHOICES>;

const SCHEMA = { ...searchSchema, ...TRANSFORM_SCHEMA, ...CHOICES, seed, verbose: verbosity };

const SYNONYMS = new Map([
  ['r', "did you mean 'rank'?"],
  ['scaleFunc', "did you mean 'scale'?"],
]);

/** Sorts the options into those about the data, the choices and the run. */
export function readPatternsOptions(options: unknown): {
  about: Checked<typeof TRANSFORM_SCHEMA>;
  fixed: Fixed;
  seed: number | undefined;
  run: EngineOptions;
} {
  const { lod, rowNames, columnNames, ...others } = readOptions(
    options,
    SCHEMA,
    'options',
    (name) => SYNONYMS.get(name),
  );
  const { signal, cores, onProgress, checkpoint, executor, verbose, seed, ...fixed } = others;
  if (fixed.eta !== undefined && (fixed.solver ?? 'rrmc') !== 'rrmc') {
    throw invalidOption(`eta is a parameter of rrmc, but solver is '${fixed.solver}'`);
  }
  return {
    about: { lod, rowNames, columnNames },
    fixed,
    seed,
    run: { signal, cores, onProgress, checkpoint, executor, verbose },
  };
}
