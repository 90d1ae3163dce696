import { brokenRule, invalidOption } from '../../base/errors';
import type { Dense } from '../../base/matrices';
import { inSlices } from '../../base/pacing';
import type { SolverName } from '../../pcp/fit/options';
import { RACE_RULES } from '../../pcp/search/design';
import { succeeded, type Fit } from '../../pcp/search/results/runs';
import type { VanillaSearchResult } from '../../pcp/vanilla/result';
import { vanillaSearch } from '../../pcp/vanilla/search';
import type { Stages } from '../../search/engine';
import type { Race } from '../../search/plan';
import { countGaps, type Samples } from '../data/samples';
import type { Fixed } from '../options';
import { baselineErrors } from './baseline';
import { isClearlyWorse, MARGINS } from './compare';
import { accuracyFor, gridFor } from './grids';
import { secondOpinion } from './second-opinion';
import { judge, LEAST_SPARSITY, type Verdict } from './verdict';

/** The search goes on to the next of these while the best rank is among the last two tried. */
const RANK_CEILINGS = [8, 14, 24];
const HIDDEN = { fraction: 0.05, leastPerRun: 3, wantedInAll: 2000 };
/** A table whose usual runs would hide more than `enoughInAll` entries gets fewer. */
const RUNS = { fewest: 8, usual: 20, most: 100, enoughInAll: 30_000 };
/** `rrmc` lengthens its step by the share of entries that are missing, and diverges past a half. */
const LEAST_OBSERVED_FOR_RRMC = 0.6;

const raceRules = (fraction: number): Race<Fit> => ({
  score: (fit) => (succeeded(fit) && Number(fit.sSparsity) >= LEAST_SPARSITY ? fit.error : null),
  spares: (errors, least) => !isClearlyWorse(errors, least, fraction, MARGINS.toLeaveRace),
});

/** Its own types tie the grid to one solver, which here is known only at run time. */
const searchWith = vanillaSearch as (...call: unknown[]) => Promise<VanillaSearchResult>;

export interface Design {
  solver: SolverName;
  runs: number;
  /** How many entries each run hides, and their share of all, gaps included. */
  hidden: number;
  fraction: number;
  race: boolean;
}

export interface Choice {
  /** Null if too few columns vary for one. */
  search: VanillaSearchResult | null;
  /** Null unless the search has ended. */
  verdict: Verdict | null;
}

export function designFor(values: Dense, fixed: Fixed): Design {
  const { rows, columns, data } = values;
  const most = Math.min(rows, columns);
  if (fixed.rank !== undefined && fixed.rank > most) {
    const rule = `at most ${most}, as ${rows} rows and ${columns} columns can be used`;
    throw invalidOption(brokenRule('rank', rule, fixed.rank));
  }
  const observed = data.length - countGaps(values);
  const isFull = observed >= LEAST_OBSERVED_FOR_RRMC * data.length;
  const least = Math.min(HIDDEN.leastPerRun, Math.ceil(observed / 10));
  const hidden = Math.max(Math.floor(HIDDEN.fraction * observed), least);
  const usual = Math.min(RUNS.usual, Math.max(RUNS.fewest, Math.ceil(RUNS.enoughInAll / hidden)));
  const runs = Math.min(RUNS.most, Math.max(usual, Math.ceil(HIDDEN.wantedInAll / hidden)));
  return {
    solver: fixed.solver ?? (isFull || fixed.eta !== undefined ? 'rrmc' : 'rootPcpNoncvx'),
    runs: fixed.runs ?? runs,
    hidden,
    // The half keeps the search from rounding the count down.
    fraction: (hidden + 0.5) / Math.max(1, data.length),
    race: fixed.race ?? true,
  };
}

/** Unscaled values may overflow or vanish when squared. A power of two changes no relative error. */
function nearOne(values: Dense): Dense {
  const largest = values.data.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
  const unit = 2 ** Math.floor(Math.log2(largest || 1));
  return { ...values, data: values.data.map((value) => value / unit) };
}

/** Scores settings on hidden entries, and picks one. */
export async function choose(
  { values, limits }: Samples,
  { solver, runs, fraction, race }: Design,
  fixed: Fixed,
  stages: Stages,
): Promise<Choice> {
  const tamed = nearOne(values);
  const baselines = await inSlices(baselineErrors(tamed, fraction, runs));
  const highest = Math.min(values.rows, values.columns) - 1;
  for (let round = 0; ; round++) {
    const mostRank = Math.min(RANK_CEILINGS[round], highest);
    const { grid, constants } = gridFor(solver, values, fixed, mostRank);
    const options = {
      ...stages.options,
      constants: { ...accuracyFor(solver, values), ...constants, lod: limits ?? undefined },
      percTest: fraction,
      runs,
      race,
      [RACE_RULES]: raceRules(fraction),
      conserveMemory: true,
      verbose: false,
    };
    const search = await searchWith(values, solver, grid, options);
    // A scaled limit for every entry would only swell the result.
    delete search.constantParams.lod;
    if (search.status === 'aborted') return { search, verdict: null };

    const verdict = judge(search, baselines, fixed.rank);
    if (fixed.rank !== undefined || solver === 'rootPcp') return { search, verdict };
    const mayRise = verdict.hasStructure && mostRank < highest && round + 1 < RANK_CEILINGS.length;
    if (mayRise && verdict.chosen.rank >= mostRank - 1) continue;
    const opinion = await inSlices(secondOpinion(tamed, fraction, baselines, verdict, mostRank));
    return { search, verdict: opinion ? judge(search, baselines, undefined, opinion) : verdict };
  }
}
