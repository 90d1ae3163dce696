import type { ConnectionOptions, Job, Worker } from 'bullmq';
import { setTimeout as sleep } from 'node:timers/promises';
import { GensvmPcpError } from '../errors';
import { callable } from '../input/checks';
import { machineCores } from '../input/machine';
import { readOptions, required, runSchema } from '../input/options';
import { loadAddon } from '../native/load';
import { BatchRunner } from './batch-runner';
import {
  clusterSchema,
  CONNECT_SECONDS,
  DEFAULT_QUEUE,
  requireOptionsObject,
  type Link,
} from './connection';
import { bullmq } from './peers';
import { readBatch } from './protocol';
import type { SearchWorker, WorkerOptions } from './types';

/** Both together stay under the 10 seconds that Docker allows after SIGTERM. */
const FINISH_MS = 5000;
const HAND_BACK_MS = 2000;

// Tasks run off the event loop, so locks are renewed on time and can be short.
const RECOVERY = {
  lockDuration: 6000,
  stalledInterval: 2000,
  maxStalledCount: 5,
  runRetryDelay: 1000,
};

async function settlesWithin(milliseconds: number, promise: Promise<unknown>): Promise<boolean> {
  const settled = promise.then(
    () => true,
    () => true,
  );
  return Promise.race([settled, sleep(milliseconds, false, { ref: false })]);
}

class QueueWorker {
  private readonly batches: BatchRunner;
  private readonly worker: Worker;
  private readonly stopping = new AbortController();
  private lastReport = '';

  constructor(
    private readonly link: Link,
    queue: string,
    cores: number,
    private readonly onError: ((error: Error) => void) | undefined,
  ) {
    this.batches = new BatchRunner(link.client, queue);
    this.worker = new bullmq.Worker(queue, (job, token) => this.process(job, token), {
      connection: link.client as ConnectionOptions,
      concurrency: cores,
      // For jobs with no options of their own: those whose keys expired with their caller.
      removeOnComplete: { count: 0 },
      ...RECOVERY,
    });
    this.worker.on('error', (error) => this.report(link.failure('failed', error)));
    link.client.on('ready', () => (this.lastReport = ''));
  }

  async close(): Promise<void> {
    const isConnected = this.link.client.status === 'ready';
    const closed = this.worker.close(!isConnected);
    const finished = isConnected && (await settlesWithin(FINISH_MS, closed));
    this.stopping.abort();
    // If Redis is away, the locks run out and BullMQ passes the jobs on.
    if (!finished && !(await settlesWithin(HAND_BACK_MS, closed))) {
      this.worker.disconnect().catch(() => undefined);
    }
    this.link.close();
    this.batches.close();
  }

  private async process(job: Job, token: string | undefined): Promise<void> {
    const hasExpired = job.name === undefined;
    if (hasExpired) return;
    try {
      await this.batches.run(String(job.id), readBatch(job.data), this.stopping.signal);
    } catch (error) {
      if (this.stopping.signal.aborted) {
        await job.moveToDelayed(Date.now(), token);
        throw new bullmq.DelayedError();
      }
      if (!(error instanceof GensvmPcpError)) throw error;
      this.report(new GensvmPcpError(error.code, `refused job ${job.id}: ${error.message}`));
      throw new bullmq.UnrecoverableError(error.message);
    }
  }

  /** An outage repeats one error twice a second. */
  private report(error: Error): void {
    if (error.message === this.lastReport || this.stopping.signal.aborted) return;
    this.lastReport = error.message;
    try {
      this.onError?.(error);
    } catch {
      // A listener's fault must not stop the worker, and there is nobody left to tell.
    }
  }
}

const schema = {
  ...clusterSchema,
  cores: runSchema.cores,
  onError: callable<(error: Error) => void>(),
};

/** Runs the tasks of every search on a queue, on this machine's threads, until it is closed. */
export function startWorker(options: WorkerOptions): SearchWorker {
  requireOptionsObject(options);
  const { connection, queue, cores, onError } = readOptions(options, schema);
  const connect = required(connection, 'connection');
  // A worker that cannot compute must fail now, before it takes anyone's jobs.
  loadAddon();
  const link = connect();
  const worker = new QueueWorker(link, queue ?? DEFAULT_QUEUE, cores ?? machineCores(), onError);
  let closing: Promise<void> | undefined;
  return {
    ready: () => link.connected(CONNECT_SECONDS),
    close: () => (closing ??= worker.close()),
  };
}
