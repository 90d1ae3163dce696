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

/** How the engine compares settings repeat by repeat, to drop those that cannot win. */
export interface Race<Fit> {
  /** Null puts the setting out of the race: its fit failed, or is of no use. */
  score(fit: Fit): number | null;
  /** The step in which scores move, such as one test row's share of an accuracy. */
  resolution?: number;
  /** The share of the leader's score that is not worth racing for. With 0, ties run to the end. */
  tolerance?: number;
  /** Whether a setting goes on although it cannot win. Both have a cost for each repeat so far. */
  spares?(costs: readonly number[], leaderCosts: readonly number[]): boolean;
}

/** A search as a table of fits, settings × repeats. `Fit` is plain data, and goes in the journal. */
export interface Plan<Input, Task, Outcome, Fit> {
  kind: TaskKind<Input, Task, Outcome>;
  input: Input;
  /** The units of warm starting. They hold each setting from 0 up exactly once. */
  chains: readonly (readonly number[])[];
  repeats: number;
  /** In a race, a slice holds only those settings of its chain that are still running. */
  race?: Race<Fit>;
  /** How many tasks this machine's memory holds at once. */
  mostCores?: number;
  /** Called when the task is about to run, so that waiting tasks cost no memory. */
  task(slice: Slice): Task | Promise<Task>;
  /** One fit per setting of the slice. Runs on the caller's side, as a user's scorer must. */
  digest(slice: Slice, outcome: Outcome): Fit[] | Promise<Fit[]>;
  /** False for a fit in a checkpoint that lacks what this search needs, so that it runs again. */
  accepts?(fit: Fit): boolean;
  /** A setting with these fits, as progress shows it; null if it failed. */
  standing(setting: number, fits: readonly Fit[]): Standing | null;
  goal: 'highest' | 'lowest';
  /** Negative if `a` wins at an equal score, so that progress ends on the result's own best. */
  breakTie?(a: Standing, b: Standing): number;
}

export type AnyPlan = Plan<unknown, unknown, unknown, unknown>;
export type FitOf<P extends AnyPlan> = Awaited<ReturnType<P['digest']>>[number];

/** `fits[setting][repeat]`, undefined where the search was stopped, or the setting dropped. */
export type FitTable<Fit> = (Fit | undefined)[][];
