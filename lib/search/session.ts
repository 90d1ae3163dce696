import { onAbort, untilAborted } from '../base/abort';
import type { Workload } from './executor';
import { stageKey, type Description } from './journal/identity';
import { Journal, type Entry } from './journal/journal';
import { localExecutor } from './local-executor';
import type { EngineOptions } from './options';
import { ProgressMeter } from './progress';
import { ProgressDisplay } from './progress-display';

export interface Call {
  /** The public function's name. */
  name: string;
  /** `performance.now()` at the call. */
  startedAt: number;
  /** The seed that the caller gave, and the one to use when neither caller nor checkpoint has one. */
  seed: { given: number | undefined; fallback: number };
}

/** A call, or a stage of it. */
export interface Scope {
  session: Session;
  seed: number;
  depth: number;
  /** What marks a stage's lines in the checkpoint. The call's own lines have no mark. */
  stage: string | undefined;
}

/** All that the stages of one call share: `open`, `begin`, and always `close`. */
export class Session {
  readonly warnings: string[] = [];
  readonly progress: ProgressMeter;
  private readonly display: ProgressDisplay;
  private readonly ending = new AbortController();
  private readonly stored = new Map<string | undefined, Entry<unknown>[]>();
  private journal: Journal<unknown> | undefined;
  private lastLocalRun: Promise<unknown> = Promise.resolve();
  private stopListening = (): void => undefined;

  private constructor(
    { name, startedAt }: Call,
    readonly options: EngineOptions,
  ) {
    this.display = new ProgressDisplay(name, options.verbose);
    this.progress = new ProgressMeter(startedAt, this.display, options.onProgress);
  }

  static async open(call: Call, options: EngineOptions): Promise<Session> {
    const session = new Session(call, options);
    const { checkpoint, signal } = options;
    if (checkpoint) session.journal = await Journal.open(checkpoint, session.warn);
    const end = (): void => session.ending.abort(signal?.reason);
    if (signal?.aborted) end();
    else session.stopListening = onAbort(signal, end);
    return session;
  }

  /** Aborts with the caller's signal, and when the call ends for any other reason. */
  get signal(): AbortSignal {
    return this.ending.signal;
  }

  /** The seed of the call that began the checkpoint. */
  get storedSeed(): number | undefined {
    return this.journal?.seed;
  }

  readonly warn = (message: string): void => {
    if (this.warnings.includes(message)) return;
    this.warnings.push(message);
    this.display.notice(message);
  };

  /** Reads the checkpoint, if it belongs to this call. */
  async begin(call: Description): Promise<Scope> {
    await this.journal?.resume(call, (entry) => {
      const entries = this.stored.get(entry.stage) ?? [];
      this.stored.set(entry.stage, entries);
      entries.push(entry);
    });
    return { session: this, seed: call.seed, depth: 0, stage: undefined };
  }

  /** A stage is known by its content, so one that is planned otherwise never gets another's fits. */
  async enter(parent: Scope, stage: Description): Promise<Scope> {
    const key = this.journal && (await stageKey(parent.stage, stage));
    return { session: this, seed: stage.seed, depth: parent.depth + 1, stage: key };
  }

  storedEntries({ stage }: Scope): readonly Entry<unknown>[] {
    return this.stored.get(stage) ?? [];
  }

  /** Undefined without a checkpoint, which saves the wait. Never rejects. */
  record({ stage }: Scope, entry: Entry<unknown>, isUrgent: boolean): Promise<void> | undefined {
    return this.journal?.append({ stage, ...entry }, isUrgent);
  }

  /** On this machine stages take turns, since each may fill the call's cores and memory. */
  execute<Input, Task, Outcome>(tasks: Workload<Input, Task, Outcome>): Promise<void> {
    const workload = { ...tasks, call: this.signal };
    const { executor } = this.options;
    if (executor) return executor.run(workload);
    const run = this.lastLocalRun.then(() =>
      workload.signal.aborted ? undefined : localExecutor.run(workload),
    );
    this.lastLocalRun = run.catch(() => undefined);
    return run;
  }

  async reportEnd(): Promise<void> {
    await untilAborted(this.signal, () => this.progress.finish()).catch((error: unknown) => {
      if (!this.signal.aborted) throw error;
    });
  }

  async close(): Promise<void> {
    this.stopListening();
    this.ending.abort();
    await this.options.executor?.endCall(this.signal);
    await this.journal?.close();
    this.display.close();
  }
}
