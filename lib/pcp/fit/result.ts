import type { Matrix } from 'ml-matrix';
import { invalidData } from '../../base/errors';
import { formatNumber, formatParams } from '../../base/format';
import { boolean, listOf, oneOf, record, text, wholeNumber } from '../../input/checks';
import { anyNumber, matrix, optional, restore, store, tableOf } from '../../saving/fields';
import { Savable, type SavedFormat } from '../../saving/saved';
import type { RootPcpNoncvxParams, RrmcParams, SolverName } from './options';
import { SOLVER_NAMES } from './params';

/** @internal */
export const FIT_FORMAT = { kind: 'pcpResult', formatVersion: 1 };

const FIELDS = {
  solver: oneOf(SOLVER_NAMES),
  params: record,
  L: matrix,
  S: matrix,
  rank: wholeNumber(0),
  sparsity: anyNumber,
  objective: anyNumber,
  objectives: optional(listOf(anyNumber)),
  iterations: wholeNumber(0),
  converged: boolean,
  singularValues: listOf(anyNumber),
  scores: matrix,
  loadings: matrix,
  path: optional(tableOf({ r: wholeNumber(1), L: matrix, S: matrix })),
  warnings: listOf(text),
};

/** A solver's parameters with their defaults filled in. */
export type Resolved<P> = {
  [K in Exclude<keyof P, 'lod'>]-?: Exclude<P[K], undefined>;
} & { lod?: number | number[] | Matrix };

type AnyParams = Partial<Resolved<RootPcpNoncvxParams & RrmcParams>>;
type Fields<P> = Pick<PcpResult<P>, keyof typeof FIELDS>;

export interface RrmcStage {
  r: number;
  L: Matrix;
  S: Matrix;
}

/** A matrix split into recurring patterns L, rare events S, and the noise that is left. */
export class PcpResult<P = AnyParams> extends Savable {
  declare solver: SolverName;
  declare params: P;
  declare L: Matrix;
  declare S: Matrix;
  /** How many of L's singular values are at least 1e-4 times the largest. */
  declare rank: number;
  /** The fraction of S that is zero. */
  declare sparsity: number;
  declare objective: number;
  /** With `keepObjectives` only: the objective after each iteration. */
  declare objectives?: number[];
  declare iterations: number;
  declare converged: boolean;
  /** The `rank` that count, largest first. */
  declare singularValues: number[];
  /** Rows × rank. L is `scores` times the transpose of `loadings`. */
  declare scores: Matrix;
  /** Columns × rank. Each column has length 1, and its largest entry in size is positive. */
  declare loadings: Matrix;
  /** From `rrmc` only: L and S for each rank from 1 to `r`. */
  declare path?: RrmcStage[];
  declare warnings: string[];

  /** @internal */
  constructor(fields: Fields<P>) {
    super();
    Object.assign(this, fields);
  }

  /** @internal */
  static fromJSON(json: unknown): PcpResult {
    return restore(FIT_FORMAT, json, FIELDS, (fields: Fields<AnyParams>) => {
      const { L, S, scores, loadings, rank, singularValues } = fields;
      const agree = [
        [L.rows, S.rows, scores.rows],
        [L.columns, S.columns, loadings.rows],
        [rank, singularValues.length, scores.columns, loadings.columns],
      ].every((sizes) => new Set(sizes).size === 1);
      if (!agree) throw invalidData('the shapes of its matrices do not agree');
      return new PcpResult(fields);
    });
  }

  /** @internal */
  stored(): SavedFormat {
    return store(FIT_FORMAT, this);
  }

  toString(): string {
    const ending = this.converged ? 'converged in' : 'did not converge in';
    const leading = this.singularValues.slice(0, 8).map(formatNumber);
    if (this.rank > leading.length) leading.push('…');
    return [
      `${this.solver} of a ${this.L.rows} × ${this.L.columns} matrix: ` +
        `${ending} ${this.iterations} iteration${this.iterations === 1 ? '' : 's'}`,
      formatParams(this.params as object),
      `L: rank ${this.rank}${this.rank > 0 ? `, singular values ${leading.join(', ')}` : ''}`,
      `S: ${formatNumber(100 * this.sparsity)}% zero`,
      `Objective: ${formatNumber(this.objective)}`,
      ...this.warnings.map((warning) => `Warning: ${warning}`),
    ].join('\n');
  }
}

export type RrmcResult = PcpResult<Resolved<RrmcParams>> & { path: RrmcStage[] };
