import type { SearchOptions, Verbosity } from '../../base/types';
import type { HoldOut } from '../data/hold-out';
import type { ScaleFunc } from '../data/scaling';

interface PcpSearchOptions<Constants> extends SearchOptions {
  /** Parameters that every fit gets. */
  constants?: Constants;
  /** Default: 'observed'. */
  holdOut?: HoldOut;
}

export interface VanillaSearchOptions<Constants = object> extends PcpSearchOptions<Constants> {
  /** Applied to each column before the search. */
  scaleFunc?: ScaleFunc;
  /** 'sequential' means `cores: 1`. The other two mean threads. */
  parallelApproach?: 'sequential' | 'multisession' | 'multicore';
  /** The fraction of entries that each run hides. Default: 0.15. With 0, nothing is scored. */
  percTest?: number;
  /** Default: 1. */
  runs?: number;
  /** Keeps no matrices in the result. Default: false. */
  conserveMemory?: boolean;
  verbose?: Verbosity;
  /** A path with no extension. Writes `<saveAs>.json` and `<saveAs>_README.txt`. */
  saveAs?: string;
}

export interface GridSearchCvOptions<Constants = object> extends PcpSearchOptions<Constants> {
  /** The fraction of entries that each run hides. Default: 0.2. */
  percB?: number;
  /** Default: 100. */
  runs?: number;
  /** Decides which settings are drawn. The hidden entries depend on the run's number alone. */
  seed?: number;
  progressBar?: boolean;
  /** As in the other searches. It overrides `progressBar`. */
  verbose?: Verbosity;
  /** Saves the result there. */
  file?: string;
}

export interface RandomSearchCvOptions<Constants = object> extends GridSearchCvOptions<Constants> {
  /** How many of the rows with no `value` to try. */
  nEvals: number;
}
