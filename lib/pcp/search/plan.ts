import type { Plan, Slice, TaskKind } from '../../search/plan';
import type { Params } from '../fit/options';
import { chainCalls, groupCalls, type Call } from './chains';
import type { SearchInput } from './check';
import type { Outcome, Task, TaskInput } from './native-task';
import { compareParams } from './setting-order';
import { summarize, type Fit } from './summary';

export interface PcpPlan extends Plan<TaskInput, Task, Outcome, Fit> {
  /** The setting that answers each of the rows. */
  settingOfRow: number[];
  /** Why the first setting that cannot be fitted at all cannot. */
  refusal: Error | undefined;
}

interface PlanRequest {
  search: SearchInput;
  rows: readonly Params[];
  runs: number;
  everyRank: boolean;
  kind: TaskKind<TaskInput, Task, Outcome>;
  input: TaskInput;
  /** The index in `input.lods` for a row's `lod`. */
  lodIndex(lod: number | undefined): number | null;
}

function firstRank({ settings }: Call): number | undefined {
  const ranks = settings.flatMap(({ rank }) => rank ?? []);
  return ranks.length > 0 ? ranks.reduce((a, b) => Math.min(a, b)) : undefined;
}

function fitsOf(call: Call, outcome: Outcome[number]): Fit[] {
  const first = firstRank(call) ?? 0;
  return call.settings.map(({ rank = first }): Fit => {
    if (typeof outcome === 'string') return { failure: outcome };
    const { error, rank: lRank, sparsity, iterations, converged, L, S } = outcome[rank - first];
    const figures = { error: Number.isNaN(error) ? null : error, lRank, sSparsity: sparsity };
    return { iterations, converged, ...figures, ...(L && S && { L, S }) };
  });
}

export function planSearch(request: PlanRequest): PcpPlan {
  const { search, rows, runs, everyRank, kind, input } = request;
  const calls = groupCalls(search, rows, everyRank);
  const settingOfRow = new Array<number>(rows.length);
  // A checkpoint holds fits by setting, so the numbers follow the grid and never the chains.
  const inGridOrder = calls.flatMap((call) => call.settings).sort((a, b) => a.rows[0] - b.rows[0]);
  inGridOrder.forEach((setting, number) => {
    for (const row of setting.rows) settingOfRow[row] = number;
  });
  const callsOf = new Map<number, Call[]>();
  const chains = chainCalls(search.solver, calls).map((chain) => {
    const numbers = chain.flatMap((call) => call.settings.map(({ rows }) => settingOfRow[rows[0]]));
    callsOf.set(numbers[0], chain);
    return numbers;
  });
  const chainOf = (slice: Slice): Call[] => callsOf.get(slice.settings[0]) ?? [];

  return {
    kind,
    input,
    chains,
    repeats: runs,
    goal: 'lowest',
    breakTie: (a, b) => compareParams(a.params, b.params),
    settingOfRow,
    refusal: calls.find((call) => call.refusal)?.refusal,
    task: (slice) => ({
      seed: slice.repeat + 1,
      lod: request.lodIndex(chainOf(slice)[0].lod),
      settings: chainOf(slice)
        .filter((call) => !call.refusal)
        .map((call) => (everyRank ? { firstRank: firstRank(call), ...call.params } : call.params)),
    }),
    digest(slice, outcome) {
      let next = 0;
      return chainOf(slice).flatMap((call) =>
        fitsOf(call, call.refusal?.message ?? outcome[next++]),
      );
    },
    standing(setting, fits) {
      const { score, runErrorFraction } = summarize(fits);
      const params = rows[inGridOrder[setting].rows[0]];
      return score === null || runErrorFraction ? null : { params, score };
    },
  };
}
