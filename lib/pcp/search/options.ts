import type { SearchOptions, Verbosity } from '../../base/types';
import type { HoldOut } from '../data/hold-out';
import type { ScaleFunc } from '../data/scaling';

interface PcpSearchOptions<Constants> extends SearchOptions {
  /** Parameters that every fit gets. */
  constants?: Constants | undefined;
  /** Default: 'observed'. */
  holdOut?: HoldOut | undefined;
  /** Drops each setting once its runs show that it cannot win. Default: false. */
  race?: boolean | undefined;
}

export interface VanillaSearchOptions<Constants = object> extends PcpSearchOptions<Constants> {
  /** Applied to each column before the search. */
  scaleFunc?: ScaleFunc | undefined;
  /** 'sequential' means `cores: 1`. The other two mean threads. */
  parallelApproach?: 'sequential' | 'multisession' | 'multicore' | undefined;
  /** The fraction of entries that each run hides. Default: 0.15. With 0, nothing is scored. */
  percTest?: number | undefined;
  /** Default: 1. */
  runs?: number | undefined;
  /** Keeps no matrices in the result. Default: false. */
  conserveMemory?: boolean | undefined;
  verbose?: Verbosity | undefined;
  /** A path with no extension. Writes `<saveAs>.json` and `<saveAs>_README.txt`. */
  saveAs?: string | undefined;
}

export interface GridSearchCvOptions<Constants = object> extends PcpSearchOptions<Constants> {
  /** The fraction of entries that each run hides. Default: 0.2. */
  percB?: number | undefined;
  /** Default: 100. */
  runs?: number | undefined;
  /** Decides which settings are drawn. The hidden entries depend on the run's number alone. */
  seed?: number | undefined;
  progressBar?: boolean | undefined;
  /** As in the other searches. It overrides `progressBar`. */
  verbose?: Verbosity | undefined;
  /** Saves the result there. */
  file?: string | undefined;
}

export interface RandomSearchCvOptions<Constants = object> extends GridSearchCvOptions<Constants> {
  /** How many of the rows with no `value` to try. */
  nEvals: number;
}

export interface BayesSearchCvOptions<Constants = object> extends GridSearchCvOptions<Constants> {
  /** How many rows to try at random first. Default: enough to have 6 scored. */
  initEvals?: number | undefined;
  /** How many rows the model then picks, one by one. Default: 12. */
  bayesEvals?: number | undefined;
  /** Expected improvement (the default), probability of improvement, or a confidence bound. */
  acquisition?: 'ei' | 'poi' | 'cb' | undefined;
}
