import type { Executor } from '../base/types';
import type { TaskKind } from './plan';

/** The tasks of one search that remain to be run, numbered from 0 in the order to start them. */
export interface Workload<Input, Task, Outcome> {
  kind: TaskKind<Input, Task, Outcome>;
  input: Input;
  count: number;
  task(index: number): Task | Promise<Task>;
  /** Takes outcomes in any order, and ignores a repeated one. If it rejects, `run` must too. */
  finish(index: number, outcome: Outcome): Promise<void>;
  cores: number;
  /** Aborts when the search ends for any reason. */
  signal: AbortSignal;
  /**
   * For a call that runs several workloads: the same signal in each, aborted when the call ends.
   * What is opened or sent for one `input` then serves the next, so it must not be changed.
   */
  call?: AbortSignal;
  /** Tells the user something now, and keeps it in the result's warnings. */
  warn(message: string): void;
}

export abstract class TaskExecutor implements Executor {
  /** Resolves when every task has finished. Settles promptly, either way, on an abort. */
  abstract run<Input, Task, Outcome>(workload: Workload<Input, Task, Outcome>): Promise<void>;

  /** Follows the abort of a `Workload.call`. Resolves, promptly, when nothing of that call is left. */
  endCall(_call: AbortSignal): Promise<void> {
    return Promise.resolve();
  }

  abstract close(): Promise<void>;
}
