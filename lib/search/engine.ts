import { formatCount } from '../base/format';
import { Pacer } from '../base/pacing';
import type { SearchStatus } from '../base/types';
import { LIMITS, requireHeap, requireWithin } from '../machine/limits';
import { dispatch } from './dispatch';
import { STAGE_OF, type EngineOptions } from './options';
import type { AnyPlan, FitOf, FitTable, Standing } from './plan';
import { race } from './race';
import { Session, type Call, type Scope } from './session';
import { Tally } from './tally';

/**
 * What a checkpoint belongs to besides the seed: the data, the grid and the options that change
 * results, as plain data with a user's function as its source text. The names appear in messages.
 * Describe the call, not the plan's inner workings: a later release must reach the same identity.
 */
type Identity = Record<string, unknown>;

export interface Search<P extends AnyPlan> extends Call {
  plan(seed: number): P | Promise<P>;
  identity(plan: P): Identity;
  /** The fits of all stages, if `after` adds some. */
  expectedFits?: number;
  /** Further stages, which may depend on the fits. */
  after?: (run: SearchRun<P>, stages: Stages) => Promise<void>;
}

export interface SearchRun<P extends AnyPlan> {
  plan: P;
  seed: number;
  fits: FitTable<FitOf<P>>;
  /** The settings that lost a race. Each has the fits of its first repeats. */
  dropped: ReadonlySet<number>;
  status: SearchStatus;
  warnings: string[];
}

/** The searches within one call. They share its checkpoint, progress, executor and signal. */
export interface Stages {
  seed: number;
  /** Spread into the options of a public search, these make it a stage. */
  options: { signal: AbortSignal; cores?: number };
  /** `identity` must tell this stage from every other that the same call could run. */
  run<P extends AnyPlan>(plan: P, identity: Identity): Promise<SearchRun<P>>;
  /** Work on this machine that is no task. Its outcome, plain data, is checkpointed like a task's. */
  remember<T>(
    identity: Identity,
    work: () => Promise<T>,
    codec: { store(value: T): unknown; restore(stored: unknown): T },
  ): Promise<T>;
  /** The fits of the whole call, as far as they are known. */
  expect(fits: number): void;
  /** What progress shows from now on, in place of the current stage's best. */
  showBest(best: Standing | null): void;
  /** Names long work that is no task, in place of a bar that would stand still. */
  announce(work: string): void;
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

function emptyTally<P extends AnyPlan>(plan: P, { session }: Scope): Promise<Tally<FitOf<P>>> {
  const settings = plan.chains.reduce((count, chain) => count + chain.length, 0);
  requireFitsWithinLimit(settings, plan.repeats);
  return Tally.empty<FitOf<P>>(plan, settings, session.progress);
}

async function fillTable<P extends AnyPlan>(plan: P, scope: Scope): Promise<SearchRun<P>> {
  const tally = await emptyTally(plan, scope);
  await new Pacer().map(scope.session.storedEntries(scope), (entry) => {
    const fits = entry.fits as FitOf<P>[];
    if (fits.every((fit) => plan.accepts?.(fit) ?? true)) tally.add(entry, fits);
  });
  const course = { plan, tally, scope };
  if (plan.race) await race(course, plan.race);
  else await dispatch(course, { chains: plan.chains, from: 0, to: plan.repeats });
  const status = tally.isComplete() ? 'complete' : 'aborted';
  return { plan, seed: scope.seed, fits: tally.fits, dropped: tally.dropped, status, warnings: [] };
}

function stagesOf(scope: Scope, cores: number | undefined): Stages {
  const { session, seed } = scope;
  const options = { signal: session.signal, cores, [STAGE_OF]: scope };
  // Only the outermost call knows its whole size, and what its caller means by the best.
  const progress = scope.depth === 0 ? session.progress : undefined;
  return {
    seed,
    options,
    async run(plan, identity) {
      const stage = await session.enter(scope, { name: '', seed, identity });
      return fillTable(plan, stage);
    },
    async remember(identity, work, { store, restore }) {
      if (!session.options.checkpoint) return work();
      const stage = await session.enter(scope, { name: 'outcome', seed, identity });
      const [entry] = session.storedEntries(stage);
      if (entry) return restore(Reflect.get(entry.fits[0] as object, 'outcome'));
      const value = await work();
      await session.record(
        stage,
        { repeat: 0, settings: [0], fits: [{ outcome: store(value) }] },
        true,
      );
      return value;
    },
    expect: (fits) => progress?.expect(fits),
    showBest: (best) => progress?.showBest(best),
    announce: (work) => progress?.display.announce(work),
  };
}

type Begin = (identity: Identity) => Promise<Scope>;

/** Runs `body` in a session of its own, or in that of the call that this one is a stage of. */
async function inSession<T>(
  call: Call,
  options: EngineOptions,
  body: (seed: number, begin: Begin) => Promise<T>,
): Promise<{ value: T; warnings: string[] }> {
  const { name } = call;
  const parent = options[STAGE_OF];
  if (parent) {
    const seed = call.seed.given ?? call.seed.fallback;
    const begin: Begin = (identity) => parent.session.enter(parent, { name, seed, identity });
    return { value: await body(seed, begin), warnings: [] };
  }
  const session = await Session.open(call, options);
  try {
    const seed = call.seed.given ?? session.storedSeed ?? call.seed.fallback;
    const value = await body(seed, (identity) => session.begin({ name, seed, identity }));
    await session.reportEnd();
    return { value, warnings: session.warnings };
  } finally {
    await session.close();
  }
}

/** Plans a search and runs its tasks. The caller summarises the fits, however many there are. */
export async function runSearch<P extends AnyPlan>(
  search: Search<P>,
  options: EngineOptions,
): Promise<SearchRun<P>> {
  const { value, warnings } = await inSession(search, options, async (seed, begin) => {
    const plan = await search.plan(seed);
    const scope = await begin(search.identity(plan));
    const stages = stagesOf(scope, options.cores);
    stages.expect(search.expectedFits ?? 0);
    const run = await fillTable(plan, scope);
    await search.after?.(run, stages);
    return run;
  });
  return { ...value, warnings };
}

/**
 * Runs a call that is made of several searches. After an abort each further stage ends at once,
 * with what the checkpoint holds. The warnings are those about the checkpoint and the executor.
 */
export function runStages<T>(
  call: Call & { identity: Identity },
  options: EngineOptions,
  body: (stages: Stages) => Promise<T>,
): Promise<{ value: T; warnings: string[] }> {
  return inSession(call, options, async (_seed, begin) =>
    body(stagesOf(await begin(call.identity), options.cores)),
  );
}
