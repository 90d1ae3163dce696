import { onAbort, untilAborted } from '../base/abort';
import { Pacer } from '../base/pacing';
import { machineCores } from '../machine/resources';
import type { AnyPlan, FitOf, Slice } from './plan';
import type { Scope } from './session';
import type { Tally } from './tally';

/** A plan that is under way. */
export interface Course<P extends AnyPlan> {
  plan: P;
  tally: Tally<FitOf<P>>;
  scope: Scope;
}

/** Some chains, on the repeats from `from` up to `to`. */
interface Round {
  chains: AnyPlan['chains'];
  from: number;
  to: number;
}

/** One chain's repeats come before the next chain's, so that a stopped search has whole settings. */
function sliceAt({ chains, from, to }: Round, number: number): Slice {
  const repeats = to - from;
  return { repeat: from + (number % repeats), settings: chains[Math.floor(number / repeats)] };
}

/** The numbers of the slices that lack a fit. */
async function findPending<Fit>(round: Round, tally: Tally<Fit>): Promise<Uint32Array> {
  const pending = new Uint32Array(round.chains.length * (round.to - round.from));
  const pacer = new Pacer();
  let count = 0;
  for (let number = 0; number < pending.length; number++) {
    if (!tally.has(sliceAt(round, number))) pending[count++] = number;
    if (number % 1024 === 1023 && pacer.isDue()) await pacer.pause();
  }
  return pending.subarray(0, count);
}

/** Runs the round's tasks that the tally lacks. After an abort it resolves with fewer fits in. */
export async function dispatch<P extends AnyPlan>(
  { plan, tally, scope }: Course<P>,
  round: Round,
): Promise<void> {
  const { session } = scope;
  const { cores = machineCores(), onProgress } = session.options;
  const pending = await findPending(round, tally);
  if (session.signal.aborted) return;
  const claimed = new Uint8Array(pending.length);
  const ending = new AbortController();
  const end = (): void => ending.abort();
  const hasEnded = (): boolean => ending.signal.aborted;
  // Whatever a caller has seen finish must be in the checkpoint by then.
  const isWatched = onProgress !== undefined || plan.kind.callsUserCode === true;
  let failure: { error: unknown } | undefined;
  /** Fits on their way to the checkpoint. They count even if the search ends meanwhile, so that the two agree. */
  const underWay = new Set<Promise<unknown>>();

  /** The first failure ends the search at once. What goes wrong after its end is only an echo. */
  const fail = (error: unknown): void => {
    if (!hasEnded()) failure = { error };
    end();
  };
  const report = async (): Promise<void> => {
    // Caught here, a throw ends the search before the next task that is ready can report.
    try {
      await session.progress.report(tally.best);
    } catch (error) {
      fail(error);
    }
  };
  const finish = async (index: number, outcome: unknown): Promise<void> => {
    if (claimed[index] !== 0 || hasEnded()) return;
    claimed[index] = 1;
    const slice = sliceAt(round, pending[index]);
    try {
      const fits = await plan.digest(slice, outcome);
      if (hasEnded()) return;
      const writing = session.record(scope, { ...slice, fits }, isWatched);
      if (writing) {
        const counted = writing.then(() => tally.add(slice, fits));
        underWay.add(counted);
        await counted.finally(() => underWay.delete(counted));
      } else tally.add(slice, fits);
      if (!hasEnded()) await report();
    } catch (error) {
      fail(error);
    }
  };

  const stopListening = onAbort(session.signal, end);
  try {
    if (round.from === 0) await untilAborted(ending.signal, report);
    if (pending.length > 0 && !hasEnded()) {
      await session.execute({
        kind: plan.kind,
        input: plan.input,
        count: pending.length,
        task: (index) => plan.task(sliceAt(round, pending[index])),
        finish,
        cores: Math.min(cores, plan.mostCores ?? Infinity),
        signal: ending.signal,
        warn: session.warn,
      });
    }
  } catch (error) {
    fail(error);
  } finally {
    stopListening();
    end();
    await Promise.allSettled(underWay);
  }
  if (failure) throw failure.error;
}
