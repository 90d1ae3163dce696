import type { SearchProgress } from '../base/types';
import type { JobGroup } from '../native/jobs';

/**
 * How one family's tasks run. `Input`, `Task` and `Outcome` are plain data (see lib/saving/plain.ts), and
 * may have crossed a queue, so a kind trusts neither its input nor its tasks.
 */
export interface TaskKind<Input, Task, Outcome> {
  name: string;
  /** Such a kind runs on the calling thread only, with at most `cores` tasks pending. */
  callsUserCode?: boolean;
  /** Makes the one copy of the data set that all tasks share. */
  open(input: Input): TaskRunner<Task, Outcome>;
}

export interface TaskRunner<Task, Outcome> {
  /** A fit that fails is part of the outcome. A rejection ends the search. */
  run(task: Task, group: JobGroup): Promise<Outcome>;
  close(): void;
}

/** One task's share of the search: a chain of settings on one repeat, that is, one fold or run. */
export interface Slice {
  repeat: number;
  settings: readonly number[];
}

export type Standing = NonNullable<SearchProgress['best']>;

/** A search as a table of fits, settings × repeats. `Fit` is plain data, and goes in the journal. */
export interface Plan<Input, Task, Outcome, Fit> {
  kind: TaskKind<Input, Task, Outcome>;
  input: Input;
  /** The units of warm starting. They hold each setting from 0 up exactly once. */
  chains: readonly (readonly number[])[];
  repeats: number;
  /** How many tasks this machine's memory holds at once. */
  mostCores?: number;
  /** Called when the task is about to run, so that waiting tasks cost no memory. */
  task(slice: Slice): Task | Promise<Task>;
  /** One fit per setting of the slice. Runs on the caller's side, as a user's scorer must. */
  digest(slice: Slice, outcome: Outcome): Fit[] | Promise<Fit[]>;
  /** A finished setting, as progress shows it; null if it failed. */
  standing(setting: number, fits: readonly Fit[]): Standing | null;
  goal: 'highest' | 'lowest';
  /** Negative if `a` wins at an equal score, so that progress ends on the result's own best. */
  breakTie?(a: Standing, b: Standing): number;
}

/** `fits[setting][repeat]`, undefined where the search was stopped first. */
export type FitTable<Fit> = (Fit | undefined)[][];
