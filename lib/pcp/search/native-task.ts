import type { Dense } from '../../base/matrices';
import { inSlices } from '../../base/pacing';
import { seed as seedCheck, wholeNumber } from '../../input/checks';
import { claimMemory, release, type JobGroup } from '../../native/jobs';
import type { TaskKind, TaskRunner } from '../../search/plan';
import { drawHidden, findPool, type HoldOut } from '../data/hold-out';
import type { Limits } from '../data/lod';
import { pcpAddon, type Dataset, type Report } from '../fit/native';
import type { Params, SolverName } from '../fit/options';
import { workspaceBytes } from '../fit/params';

/** Of the matrix: as given, as scaled, in the addon, and the entries that may be hidden. */
export const SHARED_COPIES = 4;

/** What all tasks of a search share. */
export interface TaskInput {
  data: Dense;
  /** Each distinct `lod` of the search. */
  lods: Limits[];
  holdOut: HoldOut;
  hiddenCount: number;
  errorWithSparse: boolean;
  keepMatrices: boolean;
}

/** One run of a chain of settings. */
export interface Task {
  /** The run's number, which decides what it hides. */
  seed: number;
  /** An index into `lods`. */
  lod: number | null;
  settings: Params[];
}

/** For each setting, its reports or why it failed. */
export type Outcome = (Report[] | string)[];

const pools = new WeakMap<Dense, Promise<Int32Array>>();

/** The entries that may be hidden. They are found once, for the planner and the runner alike. */
export function poolOf({
  data,
  lods,
  holdOut,
}: Pick<TaskInput, 'data' | 'lods' | 'holdOut'>): Promise<Int32Array> {
  const pool = pools.get(data) ?? inSlices(findPool(data, lods, holdOut));
  pools.set(data, pool);
  return pool;
}

export async function hiddenIn(input: TaskInput, seed: number): Promise<Int32Array> {
  const pool = await poolOf(input);
  const count = wholeNumber(0, pool.length)(input.hiddenCount, 'hiddenCount');
  return inSlices(drawHidden(pool, count, seedCheck(seed, 'seed')));
}

/** The native copies of a search's matrix: one for each `lod`, made when first needed. */
export class Datasets {
  private readonly opened = new Map<number | null, Dataset>();
  private isClosed = false;

  constructor(private readonly input: TaskInput) {}

  withLod(index: number | null): Dataset {
    if (this.isClosed) throw new Error('the search has ended');
    const { data, lods } = this.input;
    const lod = index === null ? null : lods[wholeNumber(0, lods.length - 1)(index, 'lod')];
    const dataset = this.opened.get(index) ?? pcpAddon().pcpOpen({ data, lod });
    this.opened.set(index, dataset);
    return dataset;
  }

  close(): void {
    this.isClosed = true;
    this.opened.forEach((dataset) => release(dataset));
    this.opened.clear();
  }
}

type NativeInput = TaskInput & { solver: SolverName };

function open(input: NativeInput): TaskRunner<Task, Outcome> {
  const { solver, errorWithSparse, keepMatrices } = input;
  const datasets = new Datasets(input);
  const run = async ({ seed, lod, settings }: Task, group: JobGroup): Promise<Outcome> => {
    if (settings.length === 0) return [];
    const hidden = await hiddenIn(input, seed);
    const task = { solver, settings, hidden, errorWithSparse, keepMatrices, findPatterns: false };
    const { data } = input;
    claimMemory(
      group,
      workspaceBytes(solver, data, lod !== null),
      SHARED_COPIES * data.data.byteLength,
    );
    return pcpAddon().pcpFit(group, datasets.withLod(lod), task);
  };
  return { run, close: () => datasets.close() };
}

/** The tasks of a search with a built-in solver. */
export const pcpKind: TaskKind<NativeInput, Task, Outcome> = { name: 'pcp', open };
