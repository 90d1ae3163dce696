import type { RunOptions } from '../../base/types';
import type { Lod } from '../data/lod';

export interface RootPcpParams {
  /** The price of S. Default: 1 / sqrt(max(rows, columns)). */
  lambda?: number | undefined;
  /** The price of noise. Default: sqrt(min(rows, columns) / 2). */
  mu?: number | undefined;
  /** An entry below its limit is only known to lie from 0 to that limit. */
  lod?: Lod | undefined;
  /** Keeps L at or above 0. Default: false. */
  nonNegative?: boolean | undefined;
  /** Default: 10000. */
  maxIter?: number | undefined;
  /** The relative error allowed in the conditions for a minimum. Default: 1e-5. */
  tolerance?: number | undefined;
}

export interface RootPcpNoncvxParams extends RootPcpParams {
  /** The largest rank that L may have. */
  r: number;
}

export interface RrmcParams {
  /** The largest rank that L may have. */
  r: number;
  /** A larger value leaves less in S. Default: the default lambda over the default mu. */
  eta?: number | undefined;
  /** With 72 or more rows and columns: between so many iterations, the singular vectors are only followed. Default 1. */
  exactEvery?: number | undefined;
  lod?: Lod | undefined;
}

interface SolverOptions extends RunOptions {
  /** Gives the result `objectives`, one for each iteration. Default: false. */
  keepObjectives?: boolean | undefined;
}

export interface RootPcpOptions extends RootPcpParams, SolverOptions {}
export interface RootPcpNoncvxOptions extends RootPcpNoncvxParams, SolverOptions {}
export interface RrmcOptions extends RrmcParams, SolverOptions {}

export interface SolverParams {
  rootPcp: RootPcpParams;
  rootPcpNoncvx: RootPcpNoncvxParams;
  rrmc: RrmcParams;
}

export type SolverName = keyof SolverParams;

/** Parameters by name, whichever solver they are for. */
export type Params = Record<string, unknown>;
