import type { Dense } from '../../base/matrices';
import type { Handle, JobGroup } from '../../native/jobs';
import { loadAddon } from '../../native/load';
import type { Entry, LikelyCode } from '../data/extremes';
import type { Params, SolverName } from './options';

export type Dataset = Handle<'pcp'>;

/** The signs that an L is not to be trusted. */
export interface Doubts {
  /** The largest spike of the data that has shaped L, where it should have gone to S. */
  straySpike?: Entry;
  /** L has been wiped out, or swamps the ordinary entries. */
  missesData?: true;
}

export interface Assessment extends Doubts {
  /** NaN if no entry was hidden, or only zeros. */
  error: number;
  rank: number;
  sparsity: number;
}

/** One fit of a search. A user's function need not give `iterations` or `converged`. */
export interface Report extends Assessment {
  iterations: number | null;
  converged: boolean | null;
  L?: Float64Array;
  S?: Float64Array;
}

/** With `keepMatrices` and `findPatterns`. Only a setting's last report has the patterns. */
export interface FullReport extends Report {
  L: Float64Array;
  S: Float64Array;
  iterations: number;
  converged: boolean;
  objective: number;
  singularValues: Float64Array;
  scores: Dense;
  loadings: Dense;
  /** With `keepObjectives`. */
  objectives?: Float64Array;
}

/** What dwarfs the rest of a matrix. */
export interface Screening {
  extremeCount: number;
  largestExtreme?: Entry;
  dominantColumn?: number;
  /** How many entries would be extreme, did they not lie in blocks as patterns do. */
  inBlocks: number;
  likelyCode?: LikelyCode;
}

interface HiddenEntries {
  /** Row-major indices. */
  hidden: Int32Array;
  errorWithSparse: boolean;
}

interface NativeTask extends HiddenEntries {
  solver: SolverName;
  /**
   * With every default resolved. `rrmc` reports each rank from `firstRank` to `lastRank`. The
   * default of `firstRank` is `lastRank`, and that of `lastRank` is `r`.
   */
  settings: readonly Params[];
  keepMatrices: boolean;
  findPatterns: boolean;
  keepObjectives?: boolean;
}

interface PcpAddon {
  /** `lod` is one entry, one row, or the shape of `data`. */
  pcpOpen(input: { data: Dense; lod: Dense | null }): Dataset;
  /** For each setting, its reports or why it failed. */
  pcpFit(group: JobGroup, dataset: Dataset, task: NativeTask): Promise<(Report[] | string)[]>;
  pcpAssess(
    group: JobGroup,
    dataset: Dataset,
    given: HiddenEntries & { L: Dense; S: Dense },
  ): Promise<Assessment>;
  pcpScreen(group: JobGroup, dataset: Dataset): Promise<Screening>;
  pcpRank(given: { matrix: Dense; threshold?: number }): number;
  /** All singular values, largest first, and the nearest matrix of that rank: 0 × 0 for rank 0. */
  pcpProject(given: { matrix: Dense; rank: number }): {
    singularValues: Float64Array;
    nearest: Dense;
  };
}

export function pcpAddon(): PcpAddon {
  return loadAddon<PcpAddon>();
}
