import { invalidOption, type GensvmPcpError } from '../../base/errors';
import { boolean, deferred, numberWhere, positive, wholeNumber } from '../../input/checks';
import type { Shape } from '../../input/matrix';
import type { Schema } from '../../input/options';
import type { Params, SolverName } from './options';

const LARGEST_COUNT = 2 ** 31 - 1;

const rootSchema = {
  lambda: positive,
  mu: positive,
  lod: deferred,
  nonNegative: boolean,
  maxIter: wholeNumber(1),
  tolerance: numberWhere('greater than 0 and less than 1', (value) => value > 0 && value < 1),
};

export const PARAM_SCHEMAS: Record<SolverName, Schema> = {
  rootPcp: rootSchema,
  rootPcpNoncvx: { ...rootSchema, r: wholeNumber(1) },
  rrmc: { r: wholeNumber(1), eta: positive, lod: deferred, exactEvery: wholeNumber(1, 1000) },
};

export const SOLVER_NAMES = Object.keys(PARAM_SCHEMAS) as SolverName[];

/** Advice for a parameter of another solver. */
export function otherSolvers(name: string): string | undefined {
  const owners = SOLVER_NAMES.filter((solver) => Object.hasOwn(PARAM_SCHEMAS[solver], name));
  return owners.length > 0 ? `it is a parameter of ${owners.join(' and ')}` : undefined;
}

export function defaultsFor({ rows, columns }: Shape): { lambda: number; mu: number; eta: number } {
  const lambda = 1 / Math.sqrt(Math.max(rows, columns));
  const mu = Math.sqrt(Math.min(rows, columns) / 2);
  return { lambda, mu, eta: lambda / mu };
}

/** Checked parameters with their defaults filled in. `lod` travels with the data instead. */
export function resolveParams(solver: SolverName, given: Params, shape: Shape): Params {
  const { lod, ...params } = given;
  if (solver !== 'rootPcp' && params.r === undefined) {
    throw invalidOption(`r, the rank of L, is required by ${solver}, but it is missing`);
  }
  const { lambda, mu, eta } = defaultsFor(shape);
  if (solver === 'rrmc') return { r: params.r, eta, ...params };
  const maxIter = Math.min(Number(params.maxIter ?? 10_000), LARGEST_COUNT);
  return { lambda, mu, nonNegative: false, tolerance: 1e-5, ...params, maxIter };
}

export function rankError(r: unknown, { rows, columns }: Shape): GensvmPcpError | undefined {
  const most = Math.min(rows, columns);
  if (typeof r !== 'number' || r <= most) return undefined;
  return invalidOption(
    `r must be at most ${most}, the shorter side of a ${rows} × ${columns} matrix, but it is ${r}`,
  );
}

/** What one native fit holds at its peak, beside the shared data and the matrices it returns. */
export function workspaceBytes(solver: SolverName, shape: Shape, hasLimits: boolean): number {
  const [entries, side] = [shape.rows * shape.columns, Math.min(shape.rows, shape.columns)];
  const [plain, forLimits] = { rootPcp: [5, 1], rootPcpNoncvx: [7.5, 2], rrmc: [4, 1] }[solver];
  const copies = plain + (hasLimits ? forLimits : 0);
  // A small matrix gets a longer history and a stored L, and each of 64 threads a panel of 120 lines.
  const history = entries >= 2 ** 19 ? 0 : (solver === 'rootPcp' ? 4 : 1) * entries;
  const panels = Math.min(entries, 64 * 120 * side);
  return 8 * (copies * entries + history + panels + 8 * side ** 2);
}
