import { onAbort, untilAborted } from '../base/abort';
import { formatCount } from '../base/format';
import { Pacer } from '../base/pacing';
import type { SearchStatus } from '../base/types';
import { LIMITS, requireHeap, requireWithin } from '../machine/limits';
import { machineCores } from '../machine/resources';
import { Journal } from './journal/journal';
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

/** A search that is under way. */
interface Course<P extends AnyPlan> {
  plan: P;
  tally: Tally<FitOf<P>>;
  journal: Journal<FitOf<P>> | undefined;
  display: ProgressDisplay;
  warn(message: string): void;
}

/** One chain's repeats come before the next chain's, so that a stopped search has whole settings. */
function sliceAt({ chains, repeats }: AnyPlan, number: number): Slice {
  return { repeat: number % repeats, settings: chains[Math.floor(number / repeats)] };
}

/** The numbers of the slices that lack a fit. */
async function findPending<P extends AnyPlan>({ plan, tally }: Course<P>): Promise<Uint32Array> {
  const pending = new Uint32Array(plan.chains.length * plan.repeats);
  const pacer = new Pacer();
  let count = 0;
  for (let number = 0; number < pending.length; number++) {
    if (!tally.has(sliceAt(plan, number))) pending[count++] = number;
    if (number % 1024 === 1023 && pacer.isDue()) await pacer.pause();
  }
  return pending.subarray(0, count);
}

/** The records of a search and the tables of its result, which exist side by side. */
const HEAP_BYTES = { perSetting: 1200, perFit: 800 };

/** Call before building anything whose size is the product. */
export function requireFitsWithinLimit(settings: number, repeats: number): void {
  const wayOut = 'use fewer settings, folds or runs';
  requireWithin(LIMITS.fits, settings * repeats, 'fits in one search', wayOut);
  const bytes = settings * (HEAP_BYTES.perSetting + repeats * HEAP_BYTES.perFit);
  requireHeap(bytes, `the table of ${formatCount(settings * repeats)} fits`, wayOut);
}

async function runPending<P extends AnyPlan>(
  course: Course<P>,
  options: EngineOptions,
): Promise<void> {
  const { plan, tally, journal, display, warn } = course;
  const pending = await findPending(course);
  if (options.signal?.aborted) return;
  const claimed = new Uint8Array(pending.length);
  const ending = new AbortController();
  const end = (): void => ending.abort();
  const hasEnded = (): boolean => ending.signal.aborted;
  // Whatever a caller has seen finish must be in the checkpoint by then.
  const isWatched = options.onProgress !== undefined || plan.kind.callsUserCode === true;
  let failure: { error: unknown } | undefined;

  /** The first failure ends the search at once. What goes wrong after its end is only an echo. */
  const fail = (error: unknown): void => {
    if (!hasEnded()) failure = { error };
    end();
  };
  const report = async (): Promise<void> => {
    const progress = tally.progress();
    display.update(progress);
    // Caught here, a throw ends the search before the next task that is ready can report.
    try {
      if (progress.done > 0) await options.onProgress?.(progress);
    } catch (error) {
      fail(error);
    }
  };
  const finish = async (index: number, outcome: unknown): Promise<void> => {
    if (claimed[index] !== 0 || hasEnded()) return;
    claimed[index] = 1;
    const slice = sliceAt(plan, pending[index]);
    try {
      const fits = await plan.digest(slice, outcome);
      if (hasEnded()) return;
      // Counted even if the search ends meanwhile, so that the result and the checkpoint agree.
      if (journal) await journal.append(slice, fits, isWatched);
      tally.add(slice, fits);
      if (!hasEnded()) await report();
    } catch (error) {
      fail(error);
    }
  };

  const stopListening = onAbort(options.signal, end);
  try {
    await untilAborted(ending.signal, report);
    if (pending.length > 0 && !hasEnded()) {
      await (options.executor ?? localExecutor).run({
        kind: plan.kind,
        input: plan.input,
        count: pending.length,
        task: (index) => plan.task(sliceAt(plan, pending[index])),
        finish,
        cores: Math.min(options.cores ?? machineCores(), plan.mostCores ?? Infinity),
        signal: ending.signal,
        warn,
      });
    }
  } catch (error) {
    fail(error);
  } finally {
    stopListening();
    end();
  }
  if (failure) throw failure.error;
}

/** Plans a search and runs its tasks. The caller summarises the fits, however many there are. */
export async function runSearch<P extends AnyPlan>(
  search: Search<P>,
  options: EngineOptions,
): Promise<SearchRun<P>> {
  const { name, startedAt } = search;
  const display = new ProgressDisplay(name, options.verbose);
  const warnings: string[] = [];
  const warn = (message: string): void => {
    if (warnings.includes(message)) return;
    warnings.push(message);
    display.notice(message);
  };

  const { checkpoint } = options;
  const journal = checkpoint ? await Journal.open<FitOf<P>>(checkpoint, warn) : undefined;
  const seed = search.seed.given ?? journal?.seed ?? search.seed.fallback;
  let plan: P, tally: Tally<FitOf<P>>;
  try {
    plan = await search.plan(seed);
    const settings = plan.chains.reduce((count, chain) => count + chain.length, 0);
    requireFitsWithinLimit(settings, plan.repeats);
    tally = await Tally.empty<FitOf<P>>(plan, settings, startedAt, display);
    await journal?.resume({ name, seed, identity: search.identity(plan) }, (entry) =>
      tally.add(entry, entry.fits),
    );
    await runPending({ plan, tally, journal, display, warn }, options);
  } finally {
    await journal?.close();
    display.close();
  }
  const status = tally.isComplete() ? 'complete' : 'aborted';
  return { plan, seed, fits: tally.fits, status, warnings };
}
