import type { GensvmPcpError } from '../../base/errors';
import type { Shape } from '../../input/matrix';
import type { Params } from '../fit/options';
import { rankError, resolveParams } from '../fit/params';
import type { GridRow, SearchInput } from './check';
import { compareParams, keyMaker } from './results/setting-order';

/** Warm starts gain little from more, and shorter chains share out better among threads. */
const LONGEST_CHAIN = 4;

/** One call of the solver in each run. */
export interface Call {
  /** The solver's parameters, but for `lod`. */
  params: Params;
  /** The grid's `lod`, if it has one. */
  lod: number | undefined;
  /** Set if the call cannot be made. */
  refusal: GensvmPcpError | undefined;
  /** The settings that it answers: for which rank, if `rrmc` reports several, and which rows. */
  settings: { rank: number | undefined; rows: number[] }[];
}

/** Merges the rows that ask for the same fit. With `everyRank`, a row's `r` picks a stage of it. */
export function groupCalls(
  { solver, constants, data }: SearchInput,
  rows: readonly GridRow[],
  everyRank: boolean,
): Call[] {
  const keyOf = keyMaker();
  const calls = new Map<string, Call>();
  rows.forEach(({ params: row }, index) => {
    const { lod: _, ...given } = { ...row, ...constants };
    const params = typeof solver === 'string' ? resolveParams(solver, given, data) : given;
    const lod = row.lod as number | undefined;
    const key = keyOf({ ...params, lod });
    const call = calls.get(key) ?? {
      params,
      lod,
      refusal: refuse(solver, params, data),
      settings: [],
    };
    calls.set(key, call);
    const rank = everyRank ? (row.r as number) : undefined;
    const same = call.settings.find((setting) => setting.rank === rank);
    if (same) same.rows.push(index);
    else call.settings.push({ rank, rows: [index] });
  });
  return [...calls.values()];
}

function refuse(solver: unknown, params: Params, shape: Shape): GensvmPcpError | undefined {
  return typeof solver === 'string' ? rankError(params.r, shape) : undefined;
}

function cutEvenly(calls: Call[]): Call[][] {
  const count = Math.ceil(calls.length / LONGEST_CHAIN);
  const boundary = (piece: number): number => Math.floor((piece * calls.length) / count);
  return Array.from({ length: count }, (_, piece) =>
    calls.slice(boundary(piece), boundary(piece + 1)),
  );
}

/**
 * Cuts the calls into the chains that one task fits in turn. Only the convex solver may start from
 * a neighbour's answer. Its chains run along mu, or else along lambda, whatever the grid's order.
 */
export function chainCalls(solver: SearchInput['solver'], calls: Call[]): Call[][] {
  if (solver !== 'rootPcp') return calls.map((call) => [call]);
  const along = calls.some(({ params }) => params.mu !== calls[0].params.mu) ? 'mu' : 'lambda';
  const keyOf = keyMaker();
  const lines = new Map<string, Call[]>();
  for (const call of calls) {
    const key = keyOf({ ...call.params, lod: call.lod, [along]: null });
    const line = lines.get(key) ?? [];
    line.push(call);
    lines.set(key, line);
  }
  return [...lines.values()].flatMap((line) =>
    cutEvenly(line.sort((a, b) => compareParams(a.params, b.params))),
  );
}
