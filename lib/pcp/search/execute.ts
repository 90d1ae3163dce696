import { GensvmPcpError } from '../../base/errors';
import type { SearchStatus } from '../../base/types';
import { toStorable } from '../../saving/storable';
import { runSearch, type SearchRun, type Stages } from '../../search/engine';
import type { EngineOptions } from '../../search/options';
import { pcpKind } from './native-task';
import { planRows, type PcpPlan, type Tasks } from './plan';
import type { Prepared } from './prepare';
import { succeeded } from './results/runs';
import { Trials } from './results/trials';
import { userKind } from './user-task';

export interface Executed {
  trials: Trials;
  seed: number;
  status: SearchStatus;
  warnings: string[];
}

function tasksFor({ search, input }: Prepared, onThrow: (error: unknown) => void): Tasks {
  const { solver } = search;
  if (typeof solver !== 'string') return { kind: userKind(solver, onThrow), input };
  const withSolver = { ...input, solver };
  return { kind: pcpKind, input: withSolver };
}

function identityOf({ search, design }: Prepared): Record<string, unknown> {
  const { data, solver, rows, constants } = search;
  const call = { pcpFunc: solver, grid: rows, constants, ...design.identity };
  return { data, ...(toStorable(call) as object), race: design.race ? true : null };
}

/** Fits the rows that the design chooses. Rejects if every fit fails. */
export async function execute(prepared: Prepared, options: EngineOptions): Promise<Executed> {
  const { search, design } = prepared;
  const { chooser, runs } = design;
  const trials = new Trials();
  let status: SearchStatus = 'complete';
  let thrown: unknown, refusal: Error | undefined;
  const tasks = tasksFor(prepared, (error) => (thrown ??= error));

  const keep = ({ plan, fits, dropped, status: ending }: SearchRun<PcpPlan>): void => {
    trials.add(plan.settingOfRow, fits, dropped);
    refusal ??= plan.refusal;
    status = ending;
  };
  const searchOn = async (first: SearchRun<PcpPlan>, stages: Stages): Promise<void> => {
    keep(first);
    while (chooser.next && status === 'complete') {
      stages.showBest(trials.best());
      const row = await chooser.next(trials.errors(), stages.seed);
      if (!row) return;
      keep(await stages.run(planRows(prepared, tasks, [row]), { row: search.rows.indexOf(row) }));
    }
  };
  const { seed, warnings } = await runSearch<PcpPlan>(
    {
      ...design,
      expectedFits: chooser.next && chooser.count * runs,
      plan: (chosenSeed) => planRows(prepared, tasks, chooser.first(chosenSeed)),
      identity: () => identityOf(prepared),
      after: searchOn,
    },
    options,
  );

  const first = trials.distinct[0]?.[0];
  if (status === 'complete' && first && !trials.distinct.some((fits) => fits.some(succeeded))) {
    throw thrown ?? refusal ?? new GensvmPcpError('ERR_NUMERIC', String(first.failure));
  }
  return { trials, seed, status, warnings };
}
