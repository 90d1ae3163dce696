import type { Doubts } from '../../fit/native';
import type { Figures, RunFigures } from '../figures';

interface Success extends Figures, Doubts {
  failure?: undefined;
  /** Null if nothing was hidden, or only zeros. */
  error: number | null;
  converged: boolean | null;
  L?: Float64Array;
  S?: Float64Array;
}

/** One setting in one run. */
export type Fit = Success | { failure: string };

/** A setting's fit in each run, undefined where it was dropped or the search stopped first. */
export type Runs = readonly (Fit | undefined)[];

export interface Summary extends Figures {
  score: number | null;
  standardError: number | null;
  runErrorFraction: number | null;
}

export function succeeded(fit: Fit | undefined): fit is Success {
  return fit !== undefined && fit.failure === undefined;
}

function mean(values: readonly number[]): number | null {
  return values.length > 0 ? values.reduce((sum, value) => sum + value, 0) / values.length : null;
}

function standardError(values: readonly number[]): number | null {
  if (values.length < 2) return null;
  const centre = mean(values) ?? 0;
  const squares = values.reduce((sum, value) => sum + (value - centre) ** 2, 0);
  return Math.sqrt(squares / (values.length - 1) / values.length);
}

/** Means over the runs that succeeded. An unfinished setting has none, so it counts as untried. */
export function averageRuns(runs: Runs): Summary {
  const isFinished = runs.length > 0 && !runs.includes(undefined);
  const successes = isFinished ? runs.filter(succeeded) : [];
  const column = (name: keyof Figures | 'error'): number[] =>
    successes.map((fit) => fit[name]).filter((value) => value !== null);
  return {
    score: mean(column('error')),
    standardError: standardError(column('error')),
    lRank: mean(column('lRank')),
    sSparsity: mean(column('sSparsity')),
    iterations: mean(column('iterations')),
    runErrorFraction: isFinished ? (runs.length - successes.length) / runs.length : null,
  };
}

/** The doubts that at least half of the runs raise. */
export function commonDoubts(runs: Runs): Doubts {
  const successes = runs.filter(succeeded);
  const doubtful = successes.filter(({ straySpike, missesData }) => straySpike ?? missesData);
  return 2 * doubtful.length >= successes.length ? (doubtful[0] ?? {}) : {};
}

export function figuresOfRun(fit: Fit): RunFigures & { error: number | null } {
  if (!succeeded(fit)) {
    const nothing = { error: null, lRank: null, sSparsity: null, iterations: null };
    return { ...nothing, converged: false, runError: fit.failure };
  }
  const { error, lRank, sSparsity, iterations, converged } = fit;
  return { error, lRank, sSparsity, iterations, converged, runError: null };
}

/** Warnings about the runs that failed, did not converge, or could not be scored. */
export function describeTrouble(settings: readonly Runs[], hidesEntries: boolean): string[] {
  let [total, failed, unconverged, unscored] = [0, 0, 0, 0];
  let firstFailure: string | undefined;
  for (const runs of settings) {
    for (const fit of runs) {
      if (fit === undefined) continue;
      total++;
      firstFailure ??= fit.failure;
      if (!succeeded(fit)) failed++;
      else if (fit.converged === false) unconverged++;
      if (succeeded(fit) && hidesEntries && fit.error === null) unscored++;
    }
  }
  const counts: [number, string][] = [
    [failed, `failed; the first cause: ${firstFailure}`],
    [unconverged, 'did not converge; raise maxIter'],
    [unscored, 'have no relative error, because every hidden entry was 0'],
  ];
  return counts.flatMap(([count, what]) => (count ? [`${count} of ${total} fits ${what}`] : []));
}
