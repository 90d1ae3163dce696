import { onAbort, untilAborted } from '../../base/abort';
import { GensvmPcpError, invalidOption } from '../../base/errors';
import type { Executor } from '../../base/types';
import { numberWhere } from '../../input/checks';
import { readOptions, required } from '../../input/options';
import { TaskExecutor, type Workload } from '../../search/executor';
import { ClusterCall } from './cluster-call';
import {
  clusterSchema,
  CONNECT_SECONDS,
  DEFAULT_QUEUE,
  requireOptionsObject,
  type Connect,
} from '../connection';
import { Dispatcher } from './dispatcher';
import type { BullmqExecutorOptions } from '../types';

const DEFAULT_TIMEOUT_SECONDS = 30;

const closedError = (): Error => new GensvmPcpError('ERR_EXECUTOR', 'the executor has been closed');

/** Each call has connections of its own, so an idle executor keeps no process alive. */
class BullmqExecutor extends TaskExecutor {
  private readonly running = new Map<AbortController, Promise<void>>();
  private readonly calls = new Map<AbortSignal, ClusterCall>();
  private isClosed = false;

  constructor(
    private readonly connect: Connect,
    private readonly queue: string,
    private readonly timeout: number,
  ) {
    super();
  }

  async run<Input, Task, Outcome>(workload: Workload<Input, Task, Outcome>): Promise<void> {
    if (this.isClosed) throw closedError();
    if (workload.kind.callsUserCode) {
      throw invalidOption(
        'your own PCP function cannot run on workers, because jobs carry data and never code; ' +
          'use rootPcp, rootPcpNoncvx or rrmc, or leave out the executor',
      );
    }
    const ending = new AbortController();
    workload.signal.throwIfAborted();
    const stopListening = onAbort(workload.signal, () => ending.abort(workload.signal.reason));
    const dispatched = this.dispatch(workload, ending);
    this.running.set(ending, dispatched);
    try {
      await dispatched;
    } finally {
      stopListening();
      this.running.delete(ending);
    }
  }

  override async endCall(signal: AbortSignal): Promise<void> {
    const call = this.calls.get(signal);
    await call?.end();
    this.calls.delete(signal);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const ending of this.running.keys()) ending.abort(closedError());
    await Promise.allSettled(this.running.values());
    await Promise.all([...this.calls.keys()].map((signal) => this.endCall(signal)));
  }

  private async dispatch<Input, Task, Outcome>(
    workload: Workload<Input, Task, Outcome>,
    ending: AbortController,
  ): Promise<void> {
    const { signal } = ending;
    const call =
      (workload.call && this.calls.get(workload.call)) ?? new ClusterCall(this.connect, this.queue);
    if (workload.call) this.calls.set(workload.call, call);
    try {
      await call.withLink(async (link) => {
        await untilAborted(signal, () => link.connected(Math.min(this.timeout, CONNECT_SECONDS)));
        const data = await untilAborted(signal, () => call.dataSet(workload.input));
        const dispatcher = new Dispatcher(link, this.queue, workload, data, signal);
        const stopWatching = link.watch(this.timeout, (error) => ending.abort(error));
        try {
          await untilAborted(signal, () => dispatcher.run());
        } finally {
          stopWatching();
          await dispatcher.cleanUp();
        }
      });
    } finally {
      if (!workload.call) await call.end();
    }
  }
}

const schema = {
  ...clusterSchema,
  timeout: numberWhere('from 0.5 to 86400 seconds', (value) => value >= 0.5 && value <= 86_400),
};

/** An executor that sends a search's tasks through Redis to whichever workers are running. */
export function bullmqExecutor(options: BullmqExecutorOptions): Executor {
  requireOptionsObject(options);
  const { connection, queue, timeout } = readOptions(options, schema);
  return new BullmqExecutor(
    required(connection, 'connection'),
    queue ?? DEFAULT_QUEUE,
    timeout ?? DEFAULT_TIMEOUT_SECONDS,
  );
}
