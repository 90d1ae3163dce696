import type { Plan, Slice } from '../../search/plan';
import { chainCalls, groupCalls, type Call } from './chains';
import type { GridRow } from './check';
import type { Outcome, Task, TaskInput } from './native-task';
import type { Prepared } from './prepare';
import { averageRuns, type Fit } from './results/runs';
import { compareParams } from './results/setting-order';

export interface PcpPlan extends Plan<TaskInput, Task, Outcome, Fit> {
  /** The setting that answers each of the rows that are to be fitted. */
  settingOfRow: Map<GridRow, number>;
  /** Why the first setting that cannot be fitted at all cannot. */
  refusal: Error | undefined;
}

/** How the plans of one search have their tasks run. */
export type Tasks = Pick<PcpPlan, 'kind' | 'input'>;

/** A call within a task, and for each setting wanted of it, the rank to report if it has one. */
interface Request {
  call: Call;
  ranks: (number | undefined)[];
}

function rankRange({ ranks }: Request): { firstRank?: number; lastRank?: number } {
  const sorted = ranks.flatMap((rank) => rank ?? []).sort((a, b) => a - b);
  return sorted.length > 0 ? { firstRank: sorted[0], lastRank: sorted.at(-1) } : {};
}

function fitsOf(request: Request, outcome: Outcome[number]): Fit[] {
  const { firstRank = 0 } = rankRange(request);
  return request.ranks.map((rank = firstRank): Fit => {
    if (typeof outcome === 'string') return { failure: outcome };
    const report = outcome[rank - firstRank];
    const { error, rank: lRank, sparsity, iterations, converged, L, S } = report;
    const { straySpike, missesData } = report;
    const doubts = { ...(straySpike && { straySpike }), ...(missesData && { missesData }) };
    const figures = { error: Number.isNaN(error) ? null : error, lRank, sSparsity: sparsity };
    return { iterations, converged, ...figures, ...doubts, ...(L && S && { L, S }) };
  });
}

/** The table of fits for some rows of the grid. */
export function planRows(prepared: Prepared, tasks: Tasks, rows: readonly GridRow[]): PcpPlan {
  const { search, design, lodIndex, mostCores } = prepared;
  const calls = groupCalls(search, rows, design.everyRank);
  // A checkpoint holds fits by setting, so the numbers follow the grid and never the chains.
  const settings = calls
    .flatMap((call) => call.settings.map((setting) => ({ ...setting, call })))
    .sort((a, b) => a.rows[0] - b.rows[0]);
  const numbers = new Array<number>(rows.length);
  settings.forEach((setting, number) => setting.rows.forEach((row) => (numbers[row] = number)));

  const requestsOf = (slice: Slice): Request[] => {
    const requests: Request[] = [];
    for (const { call, rank } of slice.settings.map((number) => settings[number])) {
      if (requests.at(-1)?.call !== call) requests.push({ call, ranks: [] });
      requests[requests.length - 1].ranks.push(rank);
    }
    return requests;
  };

  return {
    ...tasks,
    chains: chainCalls(search.solver, calls).map((chain) =>
      chain.flatMap((call) => call.settings.map(({ rows }) => numbers[rows[0]])),
    ),
    repeats: design.runs,
    mostCores,
    goal: 'lowest',
    race: design.race,
    breakTie: (a, b) => compareParams(a.params, b.params),
    settingOfRow: new Map(rows.map((row, index) => [row, numbers[index]])),
    refusal: calls.find((call) => call.refusal)?.refusal,
    task(slice) {
      const requests = requestsOf(slice);
      const possible = requests.filter(({ call }) => !call.refusal);
      return {
        seed: slice.repeat + 1,
        lod: lodIndex(requests[0].call.lod),
        settings: possible.map((request) => ({ ...rankRange(request), ...request.call.params })),
      };
    },
    digest(slice, outcome) {
      let next = 0;
      return requestsOf(slice).flatMap((request) =>
        fitsOf(request, request.call.refusal?.message ?? outcome[next++]),
      );
    },
    standing(setting, fits) {
      const { score, runErrorFraction } = averageRuns(fits);
      const { params } = rows[settings[setting].rows[0]];
      return score === null || runErrorFraction ? null : { params, score };
    },
  };
}
