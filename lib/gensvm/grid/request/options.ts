import type { Grid, Label, SearchOptions, Verbosity, WidenedGrid } from '../../../base/types';
import { boolean, deferred, numberWhere, rule, seed, wholeNumber } from '../../../input/checks';
import { searchSchema, verbosity } from '../../../search/options';
import { encodingSchema, type EncodingOptions } from '../../data/tables';
import { settingsSchema, type GensvmParams, type GensvmSettings } from '../../params';
import type { Scorer, ScorerName } from '../../scoring/scorers';
import type { CvInput } from '../../splits/cv';
import type { GridName } from './presets';

/** `G` is inferred in a call, so that a grid kept in a variable needs no `as const`. */
export interface GensvmGridOptions<L extends Label = Label, G = never>
  extends GensvmSettings, EncodingOptions, SearchOptions {
  /** Default `'tiny'`. */
  paramGrid?: GridName | Grid<GensvmParams> | (G & WidenedGrid<G, GensvmParams>) | undefined;
  /**
   * A number of stratified folds, shuffled by `seed`; a fold for each row; splits; or a splitter.
   * Default 5.
   */
  cv?: CvInput | undefined;
  /** With a number for `cv`, a group never straddles folds. A splitter receives them. */
  groups?: ArrayLike<Label> | undefined;
  /** Higher is better. Default `'accuracy'`. */
  scoring?:
    | ScorerName
    | Scorer<L>
    | readonly ScorerName[]
    | Record<string, ScorerName | Scorer<L>>
    | undefined;
  /** What each row counts for in a score. */
  scoreWeights?: ArrayLike<number> | undefined;
  /**
   * Whether a setting's score is taken over the test rows of all splits at once, rather than averaged
   * over the splits. Default: only where a test set lacks a class and the scorer suffers from that.
   */
  pooled?: boolean | undefined;
  /** With several scorers, the one that picks the best; true means the first. Default true. */
  refit?: boolean | string | undefined;
  /** Whether `bestEstimator` gets `predictProba`, calibrated on the splits. Default false. */
  probability?: boolean | undefined;
  /** Whether each split's score is weighted by its number of test rows. Default false. */
  iid?: boolean | undefined;
  /** Whether to score each model on its own training rows too. Default true. */
  returnTrainScore?: boolean | undefined;
  /** Whether the result has the best setting's out-of-fold labels. Default false. */
  returnPredictions?: boolean | undefined;
  /** Whether to drop a setting as soon as it is clearly worse than the leader. Default false. */
  race?: boolean | undefined;
  /** How many more times the leading settings are cross-validated, on fresh folds. Default 0. */
  repeats?: number | undefined;
  /** The settings at or above this percentile of the scores are repeated. Default 95. */
  percentile?: number | undefined;
  /** Default 0. */
  seed?: number | undefined;
  /** A progress bar on stderr; 2 adds a line per setting. Default: whether that is a terminal. */
  verbose?: Verbosity | undefined;
}

export const refitOption = rule<boolean | string>(
  'true, false or the name of a scorer',
  (value) => typeof value === 'boolean' || typeof value === 'string',
);

/** Plain options that a result repeats only if the call gave them. */
export const extrasSchema = {
  ...encodingSchema,
  pooled: boolean,
  probability: boolean,
  returnPredictions: boolean,
  race: boolean,
  repeats: wholeNumber(0),
  percentile: numberWhere('from 0 to 100', (value) => value >= 0 && value <= 100),
};

const ownSchema = {
  ...settingsSchema,
  ...extrasSchema,
  paramGrid: deferred,
  cv: deferred,
  groups: deferred,
  scoring: deferred,
  scoreWeights: deferred,
  refit: refitOption,
  iid: boolean,
  returnTrainScore: boolean,
  seed,
  verbose: verbosity,
};

export const gridSchema: typeof ownSchema & typeof searchSchema = { ...ownSchema, ...searchSchema };
