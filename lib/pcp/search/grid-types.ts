import type { Matrix } from 'ml-matrix';
import type { Grid, MatrixInput, RunOptions } from '../../base/types';
import type { Params, SolverName, SolverParams } from '../fit/options';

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

/** The parameters that a solver takes. Any will do while a function's type is being inferred. */
export type ParamsOf<F> = SolverName extends F
  ? Params
  : F extends SolverName
    ? SolverParams[F]
    : F extends (D: Matrix, params: infer P) => unknown
      ? unknown extends P
        ? Params
        : Omit<NonNullable<P>, keyof RunOptions | 'keepObjectives'>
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

type Defined<T> = { [K in keyof T]-?: Exclude<T[K], undefined> };

/** The parameters in a row of a result. Those that the grid names are always there. */
export type SettingOf<F, G> = string extends keyof ParamsOf<F>
  ? RowOf<ItemOf<G>>
  : ParamsOf<F> & Defined<Pick<ParamsOf<F>, keyof ItemOf<G> & keyof ParamsOf<F>>>;

/** The result of a search that nothing can abort. */
export type WithBest<Result extends { best: unknown }> = Result & {
  best: NonNullable<Result['best']>;
};
