import { list, record } from '../../input/checks';
import { release } from '../../native/jobs';
import type { TaskKind } from '../../search/plan';
import { requireRoomForFit } from '../memory';
import { addon, type FoldOutcome, type FoldTask, type NativeDataset } from '../native';

/** The addon checks every shape, index and value, so only this machine's memory is checked here. */
export const gensvmTasks: TaskKind<NativeDataset, FoldTask, FoldOutcome> = {
  name: 'gensvm',
  open(dataset) {
    const handle = addon().gensvmOpenDataset(dataset);
    return {
      run(task, group) {
        const { train, settings } = record(task, 'task');
        const { kernel } = record(list(settings, 'task.settings')[0], 'task.settings[0]');
        requireRoomForFit(dataset, list(train, 'task.train').length, kernel !== 'linear');
        return addon().gensvmRunFold(group, handle, task);
      },
      close: () => release(handle),
    };
  },
};
