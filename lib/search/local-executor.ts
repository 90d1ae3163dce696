import { Pacer } from '../base/pacing';
import { awaitNative, callNative, MOST_CORES, withJobGroup } from '../native/jobs';
import { TaskExecutor, type Workload } from './executor';

/** Tasks kept waiting natively, so that a thread never idles while JavaScript is busy. */
const SPARE_TASKS_PER_CORE = 2;

class LocalExecutor extends TaskExecutor {
  async run<Input, Task, Outcome>(workload: Workload<Input, Task, Outcome>): Promise<void> {
    const { kind, count, cores, signal } = workload;
    const runner = callNative(() => kind.open(workload.input));
    const nativeLanes = Math.min(cores, MOST_CORES) * (1 + SPARE_TASKS_PER_CORE);
    const lanes = kind.callsUserCode ? cores : nativeLanes;
    const pacer = new Pacer();
    let next = 0;
    let ended = false;
    const isOver = (): boolean => ended || signal.aborted;
    try {
      await withJobGroup({ cores, signal }, async (group) => {
        const lane = async (): Promise<void> => {
          while (next < count && !isOver()) {
            const index = next++;
            const task = await workload.task(index);
            if (isOver()) return;
            await workload.finish(index, await awaitNative(() => runner.run(task, group)));
            if (pacer.isDue()) await pacer.pause();
          }
        };
        await Promise.all(Array.from({ length: Math.min(lanes, count) }, lane));
      });
    } finally {
      ended = true;
      runner.close();
    }
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}

export const localExecutor: TaskExecutor = new LocalExecutor();
