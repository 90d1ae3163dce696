import { LIMITS, requireWithin } from '../input/limits';
import { machineCores } from '../input/machine';
import type { SearchStatus } from '../types';
import { localExecutor } from './local-executor';
import type { EngineOptions } from './options';
import type { FitTable, Plan, Slice } from './plan';
import { ProgressDisplay } from './progress-display';
import { Tally } from './tally';

type AnyPlan = Plan<unknown, unknown, unknown, unknown>;
type FitOf<P extends AnyPlan> = Awaited<ReturnType<P['digest']>>[number];

export interface Search<P extends AnyPlan> {
  /** The public function's name. */
  name: string;
  /** `performance.now()` at the call. */
  startedAt: number;
  /** The seed that the caller gave, and the one to use when neither caller nor checkpoint has one. */
  seed: { given: number | undefined; fallback: number };
  plan(seed: number): P | Promise<P>;
  /**
   * What a checkpoint belongs to besides the seed: the data, the grid and the options that change
   * results, as plain data with a user's function as its source text. The names appear in messages.
   * Describe the call, not the plan's inner workings: a later release must reach the same identity.
   */
  identity(plan: P): Record<string, unknown>;
}

export interface SearchRun<P extends AnyPlan> {
  plan: P;
  seed: number;
  fits: FitTable<FitOf<P>>;
  status: SearchStatus;
  warnings: string[];
}

/** One chain's repeats come before the next chain's, so that a stopped search has whole settings. */
function slicesOf(chains: readonly (readonly number[])[], repeats: number): Slice[] {
  return chains.flatMap((settings) =>
    Array.from({ length: repeats }, (_, repeat) => ({ repeat, settings })),
  );
}

/** Call before building anything whose size is the product. */
export function requireFitsWithinLimit(settings: number, repeats: number): void {
  const wayOut = 'use fewer settings, folds or runs';
  requireWithin(LIMITS.fits, settings * repeats, 'fits in one search', wayOut);
}

/** Plans a search and runs its tasks. The caller summarises the fits, however many there are. */
export async function runSearch<P extends AnyPlan>(
  search: Search<P>,
  options: EngineOptions,
): Promise<SearchRun<P>> {
  const seed = search.seed.given ?? search.seed.fallback;
  const plan = await search.plan(seed);
  const settings = plan.chains.reduce((count, chain) => count + chain.length, 0);
  requireFitsWithinLimit(settings, plan.repeats);

  const display = new ProgressDisplay(search.name, options.verbose);
  const tally = new Tally<FitOf<P>>(plan, settings, search.startedAt, display);
  const warnings: string[] = [];
  const warn = (message: string): void => {
    if (warnings.includes(message)) return;
    warnings.push(message);
    display.notice(message);
  };

  const pending = slicesOf(plan.chains, plan.repeats).filter((slice) => !tally.has(slice));
  const claimed = new Uint8Array(pending.length);
  const ending = new AbortController();
  const end = (): void => ending.abort();
  const hasEnded = (): boolean => ending.signal.aborted;

  const finish = async (index: number, outcome: unknown): Promise<void> => {
    const slice = pending[index];
    if (!slice || claimed[index] || hasEnded()) return;
    claimed[index] = 1;
    const fits = await plan.digest(slice, outcome);
    if (hasEnded()) return;
    tally.add(slice, fits);
    const progress = tally.progress();
    display.update(progress);
    await options.onProgress?.(progress);
  };

  options.signal?.addEventListener('abort', end);
  try {
    if (pending.length > 0 && !options.signal?.aborted) {
      display.update(tally.progress());
      await (options.executor ?? localExecutor).run({
        kind: plan.kind,
        input: plan.input,
        count: pending.length,
        task: (index) => plan.task(pending[index] as Slice),
        finish,
        cores: Math.min(options.cores ?? machineCores(), plan.mostCores ?? Infinity),
        signal: ending.signal,
        warn,
      });
    }
  } catch (error) {
    if (!hasEnded()) throw error;
  } finally {
    options.signal?.removeEventListener('abort', end);
    end();
    display.close();
  }
  const status = tally.isComplete() ? 'complete' : 'aborted';
  return { plan, seed, fits: tally.fits, status, warnings };
}
