import { types } from 'node:util';
import type { Features } from '../../base/matrices';
import { atOnce } from '../../base/steps';
import { list, record, rule } from '../../input/checks';
import { toTable } from '../../input/table';
import { coresThatFit, recheckMemory } from '../../machine/limits';
import { machineCores } from '../../machine/resources';
import { claimMemory, release, type JobGroup } from '../../native/jobs';
import type { TaskKind, TaskRunner } from '../../search/plan';
import type { Table } from '../../table/columns';
import { isPlainNumbers } from '../../table/encode/numbers';
import { asOwn, isTableInput } from '../../table/gather/gather';
import { toNativeDataset, type TrainingData } from '../data/training-data';
import { requireRoomForFit, sharedBytes } from '../memory';
import { addon, type FoldOutcome, type FoldTask, type NativeDataset } from '../native';
import type { GensvmParams, Method } from '../params';
import { EncodedDatasets, type OpenDataset } from './encoded-datasets';

/** A table stays one until a task knows its training rows, from which the encoding is learnt. */
export interface FoldInput extends Omit<NativeDataset, 'x'> {
  x: Features | Table;
}

export function toFoldInput(data: TrainingData<unknown>, method: Method): FoldInput {
  const dataset = toNativeDataset(data, method);
  const { table } = data;
  return table && !table.columns.every(isPlainNumbers) ? { ...dataset, x: asOwn(table) } : dataset;
}

/** How many of `cores` can fit `rows` rows at once, in a call that has passed its check. */
export function coresWithRoom(
  data: TrainingData<unknown>,
  method: Method,
  rows: number,
  settings: readonly GensvmParams[],
  cores = machineCores(),
): number {
  const dataset = toNativeDataset(data, method);
  const bytes = recheckMemory(() => requireRoomForFit(dataset, rows, settings));
  return coresThatFit(cores, bytes, sharedBytes(dataset));
}

const rowList = rule<Int32Array>('an Int32Array', types.isInt32Array);

/** The addon checks every shape, index and value, so only this machine's memory is checked here. */
function runFold(
  { dataset, handle }: OpenDataset,
  task: FoldTask,
  group: JobGroup,
): Promise<FoldOutcome> {
  const { train, settings } = record(task, 'task');
  // A task's settings share their kernel.
  record(list(settings, 'task.settings')[0], 'task.settings[0]');
  const rows = list(train, 'task.train').length;
  const bytes = recheckMemory(() => requireRoomForFit(dataset, rows, task.settings.slice(0, 1)));
  claimMemory(group, bytes, sharedBytes(dataset));
  return addon().gensvmRunFold(group, handle, task);
}

function open(input: FoldInput): TaskRunner<FoldTask, FoldOutcome> {
  const { x, ...rest } = input;
  if (!isTableInput(x)) {
    const dataset = { ...rest, x };
    const handle = addon().gensvmOpenDataset(dataset);
    return {
      run: (task, group) => runFold({ dataset, handle }, task, group),
      close: () => release(handle),
    };
  }
  const datasets = new EncodedDatasets(atOnce(toTable(x, 'x')), rest);
  return {
    run(task, group) {
      const train = rowList(record(task, 'task').train, 'task.train');
      return datasets.lend(train, (opened) => runFold(opened, task, group));
    },
    close: () => datasets.close(),
  };
}

export const gensvmTasks: TaskKind<FoldInput, FoldTask, FoldOutcome> = { name: 'gensvm', open };
