import type { Dense } from '../../base/matrices';
import type { Handle, JobGroup } from '../../native/jobs';
import { loadAddon } from '../../native/load';

/** Both have a row per sample, and a column for each species that is fitted. */
export interface Weighted {
  values: Dense;
  uncertainties: Dense;
}

/** An element of a profile, by its fitted species, or of the contributions, by its sample. */
export interface Element {
  isProfile: boolean;
  source: number;
  index: number;
}

/** See native/apportion/problem.h. */
export interface Restraints {
  pins: (Element & { value: number })[];
  ties: { source: number; species: number; leader: number; ratio: number }[];
}

export const UNRESTRAINED: Restraints = { pins: [], ties: [] };

/** Both have a row per source. */
export interface Factors {
  profiles: Dense;
  contributions: Dense;
}

export interface FitRequest extends Restraints, Partial<Factors> {
  rank: number;
  /** For a start with no profiles. */
  seed: number;
  /** Fits these samples, in place of all. */
  samples?: Int32Array;
  holdsProfiles?: boolean;
  keepsContributions: boolean;
  tolerance: number;
  slack: number;
  maxIter: number;
}

export interface Solution extends Factors {
  /** Of each source's contributions with each of those that the fit started from. */
  correlations: Dense;
  /** Huber's, which the fit minimises. */
  loss: number;
  qTrue: number;
  qRobust: number;
  iterations: number;
  converged: boolean;
}

export interface DisplaceRequest extends Restraints, Factors {
  rank: number;
  element: Element;
  isUp: boolean;
  rise: number;
}

export interface Displaced {
  value: number;
  correlations: Dense;
}

type DataHandle = Handle<'apportion data'>;

interface ApportionAddon {
  apportionOpen(data: Weighted): DataHandle;
  apportionFit(group: JobGroup, data: DataHandle, request: FitRequest): Promise<Solution>;
  apportionFitNow(data: Weighted, request: FitRequest): Solution;
  apportionDisplace(
    group: JobGroup,
    data: DataHandle,
    request: DisplaceRequest,
  ): Promise<Displaced>;
}

export const apportionAddon = (): ApportionAddon => loadAddon<ApportionAddon>();
