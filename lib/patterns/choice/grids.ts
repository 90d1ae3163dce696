import { indices } from '../../base/order';
import type { Shape } from '../../input/matrix';
import type { Params, SolverName } from '../../pcp/fit/options';
import { defaultsFor } from '../../pcp/fit/params';
import type { Fixed } from '../options';

/**
 * The residuals at which a solver should move an entry to S, in standard deviations of the noise.
 * Somewhere under 3 the S of `rrmc` fills up, so its steps are finest there.
 */
const CUTS = { rrmc: [2.4, 3.4, 4.8, 8, 16], root: [3, 6] };
/** Multiples of the default mu, which decides the rank that `rootPcp` finds. */
const NOISE_PRICES = [0.35, 0.45, 0.55, 0.7, 0.85, 1, 1.25];

/** A fit with too many sources creeps on for long, and the noise hides what that would gain. */
const ROUGHLY = { tolerance: 1e-3, maxIter: 300 };
/** From this size on, following the singular vectors is far quicker than finding them anew. */
const FOLLOWING = { leastSide: 72, exactEvery: 32 };

export function accuracyFor(solver: SolverName, { rows, columns }: Shape): Params {
  if (solver !== 'rrmc') return ROUGHLY;
  return Math.min(rows, columns) < FOLLOWING.leastSide ? {} : { exactEvery: FOLLOWING.exactEvery };
}

const rounded = (value: number): number => Number(value.toPrecision(2));

/** `rrmc` cuts at eta times the noise's largest singular value: about sqrt(n) + sqrt(p) of them. */
function etasFor({ rows, columns }: Shape): number[] {
  return CUTS.rrmc.map((cut) => rounded(cut / (Math.sqrt(rows) + Math.sqrt(columns))));
}

/** The square-root solvers cut at lambda / mu times the noise's norm. */
function pricesFor(shape: Shape, factor: number): Params[] {
  const mu = rounded(factor * defaultsFor(shape).mu);
  const unit = mu / Math.sqrt(shape.rows * shape.columns);
  return CUTS.root.map((cut) => ({ lambda: rounded(cut * unit), mu }));
}

/** The arguments of `vanillaSearch` for the ranks up to `mostRank`, or for the fixed one. */
export function gridFor(
  solver: SolverName,
  shape: Shape,
  { rank, eta }: Fixed,
  mostRank: number,
): { grid: Params[]; constants: Params } {
  if (solver === 'rootPcp') {
    return { grid: NOISE_PRICES.flatMap((factor) => pricesFor(shape, factor)), constants: {} };
  }
  if (solver === 'rootPcpNoncvx') {
    const ranks = rank ? [rank] : indices(mostRank).map((i) => i + 1);
    const grid = ranks.flatMap((r) => pricesFor(shape, 1).map((prices) => ({ r, ...prices })));
    return { grid, constants: {} };
  }
  const etas = eta ? [eta] : etasFor(shape);
  if (rank) return { grid: [{ eta: etas, r: rank }], constants: {} };
  // As a constant, `r` gives every rank up to it for the price of one fit.
  return { grid: [{ eta: etas }], constants: { r: mostRank } };
}
