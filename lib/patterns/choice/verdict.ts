import { GensvmPcpError } from '../../base/errors';
import { compareScores } from '../../base/rounding';
import type { Params } from '../../pcp/fit/options';
import type { VanillaSearchResult } from '../../pcp/vanilla/result';
import { meanOf } from '../data/columns';
import { isClearlyWorse, MARGINS, trimmedMean } from './compare';

/** A setting whose S has fewer zeros explains the data away, however small its error. */
export const LEAST_SPARSITY = 0.95;
const PARAM_NAMES = ['r', 'eta', 'lambda', 'mu'];

/** The best setting of one rank. */
export interface RankScore {
  rank: number;
  params: Record<string, number>;
  /** On hidden entries: the mean over the runs, without the 15% highest and lowest. */
  relErr: number;
  /** Fewer than the search's, if it lost the race. */
  runs: number;
  /** Whether it is not clearly worse than the best of all ranks. */
  tied: boolean;
}

export interface Verdict {
  /** The best setting of the lowest rank that is tied, or of the fixed rank. */
  chosen: RankScore;
  /** The settings of that rank that are as good, itself included. */
  alternatives: Params[];
  ranks: RankScore[];
  baseline: number;
  /** Whether any setting clearly beats the baseline. */
  hasStructure: boolean;
  /** The share of the chosen setting's S that is zero. */
  sparsity: number;
  /** Whether the rank and the errors are the second opinion's. */
  isOverruled: boolean;
}

/** A higher rank than the search's, with the errors that show it: by rank from 1, and then by run. */
export interface Opinion {
  rank: number;
  errors: number[][];
}

interface Candidate extends Pick<RankScore, 'rank' | 'params' | 'runs'> {
  /** By run, with NaN for none. */
  errors: number[];
  sparsity: number;
}

function candidatesOf({ allStats, options }: VanillaSearchResult): Candidate[] {
  const groups = new Map<string, typeof allStats>();
  for (const row of allStats) {
    const key = PARAM_NAMES.map((name) => String(row[name])).join();
    groups.set(key, [...(groups.get(key) ?? []), row]);
  }
  const sound = [...groups.values()].filter(
    (rows) => rows.every((row) => row.runError === null) && rows.some((row) => row.relErr !== null),
  );
  return sound.map((rows) => {
    const names = PARAM_NAMES.filter((name) => name in rows[0]);
    const params = Object.fromEntries(names.map((name) => [name, Number(rows[0][name])]));
    const errors = new Array<number>(options.runs).fill(NaN);
    for (const { run, relErr } of rows) errors[run - 1] = relErr ?? NaN;
    const mean = (name: 'lRank' | 'sSparsity'): number => meanOf(rows.map((row) => row[name] ?? 0));
    const rank = params.r ?? Math.max(1, Math.round(mean('lRank')));
    return { rank, params, errors, runs: rows.length, sparsity: mean('sSparsity') };
  });
}

/** Those that pass the test, unless none does. */
function preferring<T>(items: T[], test: (item: T) => boolean): T[] {
  return items.some(test) ? items.filter(test) : items;
}

const leastBy = <T>(items: T[], cost: (item: T) => number): T =>
  items.reduce((best, item) => (compareScores(cost(item), cost(best)) < 0 ? item : best));

/** Reads a finished search. `baselines` has the error of the columns' means in each of its runs. */
export function judge(
  search: VanillaSearchResult,
  baselines: readonly number[],
  fixedRank: number | undefined,
  opinion: Opinion | null = null,
): Verdict {
  const { percTest, runs } = search.options;
  // Only `rootPcp` can fall short of a fixed rank.
  const reaching = preferring(candidatesOf(search), ({ rank }) => rank >= (fixedRank ?? 0));
  const candidates = preferring(reaching, ({ sparsity }) => sparsity >= LEAST_SPARSITY);
  if (candidates.length === 0) {
    throw new GensvmPcpError(
      'ERR_NUMERIC',
      `no setting could be scored: ${search.warnings.join('; ')}`,
    );
  }
  const finishers = preferring(candidates, (candidate) => candidate.runs === runs);
  const best = leastBy(finishers, ({ errors }) => trimmedMean(errors).mean);
  const bestError = trimmedMean(best.errors).mean;
  // The few runs of a setting that was dropped could not show that it is worse.
  const isTied = (own: Candidate, other = best): boolean =>
    own.runs >= other.runs &&
    !isClearlyWorse(own.errors, other.errors, percTest, MARGINS.betweenSettings);
  // A setting that left the race met only some of the runs, which may have been easy ones.
  const errorOf = (own: Candidate): number => {
    if (own.runs === runs) return trimmedMean(own.errors).mean;
    const ratios = own.errors.map((error, run) => error / best.errors[run]);
    return bestError * trimmedMean(ratios).mean || trimmedMean(own.errors).mean;
  };

  const ofRank = (rank: number): Candidate[] =>
    candidates.filter((own) => (fixedRank ?? own.rank) === rank);
  const leaders = [...new Set(candidates.map(({ rank }) => fixedRank ?? rank))]
    .sort((a, b) => a - b)
    .map((rank) => {
      const rivals = ofRank(rank);
      return { ...(rivals.includes(best) ? best : leastBy(rivals, errorOf)), rank };
    });
  // The opinion is of no use if no setting of its rank can be fitted.
  const isOverruled = opinion !== null && leaders.some(({ rank }) => rank === opinion.rank);
  const ranks = leaders.map((own): RankScore => {
    const { rank, params } = own;
    if (!isOverruled)
      return { rank, params, relErr: errorOf(own), runs: own.runs, tied: isTied(own) };
    const [errors, least] = [opinion.errors[rank - 1], opinion.errors[opinion.rank - 1]];
    const tied =
      rank >= opinion.rank && !isClearlyWorse(errors, least, percTest, MARGINS.betweenSettings);
    return { rank, params, relErr: trimmedMean(errors).mean, runs, tied };
  });
  const place = ranks.findIndex(({ tied }) => tied);
  const chosen = leaders[place];
  return {
    chosen: ranks[place],
    alternatives: ofRank(chosen.rank)
      .filter((own) => isTied(own, chosen))
      .map(({ params }) => params),
    ranks,
    baseline: trimmedMean(baselines).mean,
    hasStructure:
      isOverruled || isClearlyWorse(baselines, best.errors, percTest, MARGINS.overBaseline),
    sparsity: chosen.sparsity,
    isOverruled,
  };
}
