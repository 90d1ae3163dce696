import { isRecord } from '../base/guards';
import type { SearchOptions, Verbosity } from '../base/types';
import {
  boolean,
  deferred,
  fromZeroToOne,
  listOf,
  oneOf,
  seed,
  wholeNumber,
  type Check,
} from '../input/checks';
import type { Checked } from '../input/options';
import { TRANSFORM_SCHEMA, type PatternsInput, type TransformOptions } from '../patterns/options';
import { column } from '../read/request/options';
import { searchSchema, verbosity } from '../search/options';
import { sampleKey } from './data/samples';
import { constraintCheck, type Constraint } from './fit/constraints';

export const CATEGORIES = ['strong', 'weak', 'bad'] as const;
export type Category = (typeof CATEGORIES)[number];

export interface SpeciesError {
  /** The limit of detection, in the data's units. */
  limit: number;
  /** The error of a large value, as a share of it. */
  fraction: number;
}

export interface UncertaintyOptions extends TransformOptions {
  /** A table like the data. Default: the columns of uncertainties in the data's own file, or else a guess. */
  uncertainties?: PatternsInput | undefined;
  /** Instead: by species, or PMF's table of two rows, with the limits and the percentages. */
  errors?: Readonly<Record<string, SpeciesError>> | PatternsInput | undefined;
}

/** Whatever is left out is chosen from the data. */
export interface ApportionOptions extends UncertaintyOptions, SearchOptions {
  /** A fraction of each value, added to its uncertainty. Default 0. */
  extraUncertainty?: number | undefined;
  /** The number of sources. */
  rank?: number | undefined;
  /** The column of total mass. It is made weak. */
  total?: string | number | undefined;
  /** A weak species has three times its uncertainties, and a bad one is left out. Default `'auto'`. */
  categories?: 'auto' | 'strong' | Readonly<Record<string, Category>> | undefined;
  /** Samples to leave out: by name, by date, or by position from 0. */
  exclude?: readonly (string | number | Date)[] | undefined;
  /** Default: 20, and more while the best was found only once. */
  starts?: number | undefined;
  /** Default 100. With 0 there are no `intervals`, `stability` or `mapping`. */
  resamples?: number | undefined;
  /** The consecutive samples that a resample draws together. Default: from the autocorrelation. */
  blockSize?: number | undefined;
  /** Whether to add the displacement intervals. Default false. */
  displace?: boolean | undefined;
  constraints?: readonly Constraint[] | undefined;
  /** Default 1. */
  seed?: number | undefined;
  verbose?: Verbosity | undefined;
}

export const UNCERTAINTY_SCHEMA = {
  ...TRANSFORM_SCHEMA,
  uncertainties: deferred,
  errors: deferred,
};

const categories: Check<NonNullable<ApportionOptions['categories']>> = (value, path) =>
  isRecord(value)
    ? Object.fromEntries(
        Object.entries(value).map(([name, one]) => [
          name,
          oneOf(CATEGORIES)(one, `${path}.${name}`),
        ]),
      )
    : oneOf(['auto', 'strong'])(value, path);

export const APPORTION_SCHEMA = {
  ...searchSchema,
  ...UNCERTAINTY_SCHEMA,
  extraUncertainty: fromZeroToOne,
  rank: wholeNumber(1),
  total: column,
  categories,
  exclude: listOf(sampleKey),
  starts: wholeNumber(1, 10_000),
  resamples: wholeNumber(0, 100_000),
  blockSize: wholeNumber(1),
  displace: boolean,
  constraints: listOf(constraintCheck),
  seed,
  verbose: verbosity,
};

export type Asked = Checked<typeof APPORTION_SCHEMA>;
