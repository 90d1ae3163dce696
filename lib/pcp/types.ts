import type { Matrix } from 'ml-matrix';
import type { Grid, MatrixInput, RunOptions, SearchOptions, Verbosity } from '../types';

/** A limit of detection: one for all entries, one per column, or one per entry. */
export type Lod = number | ArrayLike<number> | MatrixInput;

export interface RootPcpParams {
  /** The price of S. Default: 1 / sqrt(max(rows, columns)). */
  lambda?: number;
  /** The price of noise. Default: sqrt(min(rows, columns) / 2). */
  mu?: number;
  /** An entry below its limit is only known to lie from 0 to that limit. */
  lod?: Lod;
  /** Keeps L at or above 0. Default: false. */
  nonNegative?: boolean;
  /** Default: 10000. */
  maxIter?: number;
  /** The relative error allowed in the conditions for a minimum. Default: 1e-5. */
  tolerance?: number;
}

export interface RootPcpNoncvxParams extends RootPcpParams {
  /** The largest rank that L may have. */
  r: number;
}

export interface RrmcParams {
  /** The largest rank that L may have. */
  r: number;
  /** A larger value leaves less in S. Default: the default lambda over the default mu. */
  eta?: number;
  lod?: Lod;
}

export interface RootPcpOptions extends RootPcpParams, RunOptions {}
export interface RootPcpNoncvxOptions extends RootPcpNoncvxParams, RunOptions {}
export interface RrmcOptions extends RrmcParams, RunOptions {}

interface SolverParams {
  rootPcp: RootPcpParams;
  rootPcpNoncvx: RootPcpNoncvxParams;
  rrmc: RrmcParams;
}

export type SolverName = keyof SolverParams;

/** What a search needs from a function of your own. */
export interface Decomposition {
  L: MatrixInput;
  S: MatrixInput;
  iterations?: number;
  converged?: boolean;
}

/** A built-in solver, by function or by name, or your own. `D` has NaN where it is missing. */
export type PcpFunc<P = never> =
  SolverName | ((D: Matrix, params: P) => Decomposition | PromiseLike<Decomposition>);

/** Which entries a search may hide: all but codes for "below the limit", or those from 0 up. */
export type HoldOut = 'observed' | 'nonNegative';

export type ScaleFunc = 'rms' | 'sd' | 'standard' | ((column: Float64Array) => ArrayLike<number>);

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

/** Of one run, or the means over a setting's runs. Null where there is no value. */
export interface Figures {
  lRank: number | null;
  sSparsity: number | null;
  iterations: number | null;
}

export interface RunFigures extends Figures {
  converged: boolean | null;
  runError: string | null;
}

export interface SummaryFigures extends Figures {
  relErr: number | null;
  /** The standard error of `relErr` over the runs. */
  relErrSe: number | null;
  runErrorFraction: number | null;
}

export interface FormattedFigures extends Figures {
  value: number | null;
}

/** The parameters that a solver takes. Any will do while a function's type is being inferred. */
export type ParamsOf<F> = SolverName extends F
  ? Params
  : F extends SolverName
    ? SolverParams[F]
    : F extends (D: Matrix, params: infer P) => unknown
      ? unknown extends P
        ? Params
        : Omit<NonNullable<P>, keyof RunOptions>
      : never;

type AxisValue<Axis> = Axis extends readonly (infer Value)[] ? Value : Axis;
type ItemOf<G> = G extends readonly (infer Item)[] ? Item : G;
type NamesIn<Item> = Item extends unknown ? keyof Item : never;
type RowOf<Item> = { -readonly [K in keyof Item]: AxisValue<Item[K]> };

/** What a grid and the constants hand to a function. */
export type Supplied<G, Constants> = RowOf<ItemOf<G>> & Constants;

/** Refuses names that P lacks, also in a variable, where TypeScript would let them pass. */
export type OnlyNamesOf<P, Given> = [Exclude<NamesIn<ItemOf<Given>>, keyof P>] extends [never]
  ? unknown
  : { 'has the unknown name': Exclude<NamesIn<ItemOf<Given>>, keyof P> };

/** Adds nothing to a grid that suits the solver, and otherwise says what it should have been. */
export type GridFor<F, G, Carried> = [G] extends [Grid<ParamsOf<F> & Carried>]
  ? OnlyNamesOf<ParamsOf<F> & Carried, G>
  : Grid<ParamsOf<F> & Carried>;

export type ConstantsFor<F, Constants> = Partial<ParamsOf<F>> & OnlyNamesOf<ParamsOf<F>, Constants>;

/** The parameters in a row of a result. Those that the grid names are always there. */
export type SettingOf<F, G> = string extends keyof ParamsOf<F>
  ? RowOf<ItemOf<G>>
  : ParamsOf<F> & Required<Pick<ParamsOf<F>, keyof ItemOf<G> & keyof ParamsOf<F>>>;

/** Parameters by name, whichever solver they are for. */
export type Params = Record<string, unknown>;
