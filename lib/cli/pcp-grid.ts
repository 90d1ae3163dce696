import type { Shape } from '../input/matrix';
import type { Params, SolverName } from '../pcp/fit/options';
import { defaultsFor } from '../pcp/fit/params';
import type { Axes } from './values';

export const USUAL_RANK = 8;

function around(value: number, factors: number[]): number[] {
  // Three digits are easy to type into the next command.
  return factors.map((factor) => (factor === 1 ? value : Number((value * factor).toPrecision(3))));
}

function usualAxes(solver: SolverName, shape: Shape): Axes {
  const { lambda, mu, eta } = defaultsFor(shape);
  const length = Math.min(USUAL_RANK, shape.rows, shape.columns);
  const r = Array.from({ length }, (_, i) => i + 1);
  if (solver === 'rrmc') return { r, eta: around(eta, [0.3, 1, 3, 10, 30, 100]) };
  if (solver === 'rootPcpNoncvx') return { r, lambda: around(lambda, [0.5, 1, 2, 4]) };
  return { lambda: around(lambda, [0.5, 1, 2, 4, 8]), mu: around(mu, [0.5, 0.7, 1, 1.4, 2, 2.8]) };
}

/** The user's axes or the usual ones, with the rank filled in where a solver needs one. */
export function chooseGrid(
  { solver, param, random }: { solver: SolverName; param?: Axes; random?: number },
  constants: Params,
  shape: Shape,
): { grid: Axes; constants: Params } {
  const usual = usualAxes(solver, shape);
  const axes = Object.entries(param ? { ...(usual.r && { r: usual.r }), ...param } : usual);
  const grid = Object.fromEntries(axes.filter(([name]) => param?.[name] || !(name in constants)));
  if (solver !== 'rrmc' || random || !grid.r || param?.r) return { grid, constants };
  // With a constant rank, one rrmc fit reports every rank up to it.
  const { r, ...others } = grid;
  return { grid: others, constants: { ...constants, r: r.length } };
}
