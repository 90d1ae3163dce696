import { CallCache } from '../base/call-cache';
import { Pacer } from '../base/pacing';
import { awaitNative, callNative, MOST_CORES, withJobGroup } from '../native/jobs';
import { TaskExecutor, type Workload } from './executor';
import type { TaskRunner } from './plan';

/** Tasks kept waiting natively, so that a thread never idles while JavaScript is busy. */
const SPARE_TASKS_PER_CORE = 2;

class LocalExecutor extends TaskExecutor {
  private readonly runners = new CallCache<TaskRunner<unknown, unknown>>((runner) =>
    runner.close(),
  );

  async run<Input, Task, Outcome>(workload: Workload<Input, Task, Outcome>): Promise<void> {
    const { kind, input, count, cores, signal, call } = workload;
    const loan = this.runners.borrow(call, [kind, input], () => callNative(() => kind.open(input)));
    const runner = loan.value as TaskRunner<Task, Outcome>;
    const nativeLanes = Math.min(cores, MOST_CORES) * (1 + SPARE_TASKS_PER_CORE);
    const lanes = kind.callsUserCode ? cores : nativeLanes;
    const pacer = new Pacer();
    let next = 0;
    let finishing = 0;
    let ended = false;
    const isOver = (): boolean => ended || signal.aborted;
    try {
      await withJobGroup({ cores, signal }, async (group) => {
        const lane = async (): Promise<void> => {
          while (next < count && !isOver()) {
            const index = next++;
            const task = await workload.task(index);
            if (isOver()) return;
            const outcome = await awaitNative(() => runner.run(task, group));
            // Outcomes that come together take turns, so that the first one's failure stops the rest.
            if (finishing++ > 0) await pacer.pause();
            await workload.finish(index, outcome);
            finishing--;
            if (pacer.isDue()) await pacer.pause();
          }
        };
        await Promise.all(Array.from({ length: Math.min(lanes, count) }, lane));
      });
    } finally {
      ended = true;
      loan.giveBack();
    }
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}

export const localExecutor: TaskExecutor = new LocalExecutor();
