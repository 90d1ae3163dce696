import { Pacer } from '../../base/pacing';
import type { SearchStatus } from '../../base/types';
import type { Params } from '../fit/options';
import { describeDenseS, describeLostL } from '../fit/warnings';
import type { GridRow } from './check';
import type { Executed } from './execute';
import type { TaskInput } from './native-task';
import type { Prepared } from './prepare';
import { commonDoubts, describeTrouble, type Fit, type Summary } from './results/runs';
import { indexOfBest, type Candidate } from './results/setting-order';

/** A finished or stopped search, from which each kind of result takes its tables. */
export interface Searched {
  input: TaskInput;
  seed: number;
  status: SearchStatus;
  /** The fields that every result has. Call it after the tables, which may add to the warnings. */
  common<Options>(options: Options): {
    solver: string;
    status: SearchStatus;
    options: Options;
    totalTime: number;
    warnings: string[];
    savedTo: null;
  };
  /** A row for each finished fit, by run and then in the order of the grid. Runs count from 1. */
  tabulateRuns<Row>(makeRow: (params: Params, run: number, fit: Fit) => Row): Promise<Row[]>;
  /** A row for each row of the grid, with its new figures or those that it carried, and the best. */
  tabulateSettings<Figures extends object>(
    score: keyof Figures,
    name: (summary: Summary) => Figures,
  ): Promise<{ table: (Params & Figures)[]; best: (Params & Figures) | null }>;
}

/** A spread followed by more keys would give every row a hidden class of its own. */
export function joinRow<Figures extends object>(
  params: Params,
  figures: Figures,
): Params & Figures {
  return Object.assign({}, params, figures);
}

export function summarise(prepared: Prepared, executed: Executed): Searched {
  const { search, design, input } = prepared;
  const { trials, seed, status } = executed;
  const trouble = describeTrouble(trials.distinct, input.hiddenCount > 0);
  const markOf = (row: GridRow): Params => (design.race ? { dropped: trials.isDropped(row) } : {});

  return {
    input,
    seed,
    status,
    common: (options) => ({
      solver: typeof search.solver === 'string' ? search.solver : 'custom',
      status,
      options,
      totalTime: (performance.now() - design.startedAt) / 1000,
      warnings: [...prepared.warnings, ...executed.warnings, ...trouble],
      savedTo: null,
    }),

    async tabulateRuns(makeRow) {
      const pacer = new Pacer();
      const fitted = search.rows.filter((row) => trials.runsOf(row));
      const table = [];
      for (let run = 1; run <= design.runs; run++) {
        for (const row of fitted) {
          const fit = trials.runsOf(row)?.[run - 1];
          if (fit) table.push(makeRow(row.params, run, fit));
          if (table.length % 64 === 0 && pacer.isDue()) await pacer.pause();
        }
      }
      return table;
    },

    async tabulateSettings(score, name) {
      const candidates: Candidate[] = [];
      const table = await new Pacer().map(search.rows, (row) => {
        const summary = trials.summaryOf(row);
        const figures = { ...name(summary), ...markOf(row), ...row.figures };
        candidates.push({
          params: row.params,
          score: figures[score] as number | null,
          isDropped: figures.dropped === true,
          hasFailedRun: Boolean(row.figures?.runErrorFraction ?? summary.runErrorFraction),
        });
        return joinRow(row.params, figures);
      });
      const bestIndex = indexOfBest(candidates);
      const best = table[bestIndex] ?? null;
      const solver = typeof search.solver === 'string' ? search.solver : undefined;
      if (typeof best?.sSparsity === 'number') {
        const runs = trials.runsOf(search.rows[bestIndex]) ?? [];
        const doubts = [
          ...describeLostL(commonDoubts(runs), solver),
          ...describeDenseS(best.sSparsity, solver),
        ];
        trouble.push(...doubts.map((doubt) => `at the best setting, ${doubt}`));
      }
      return { table, best };
    },
  };
}
