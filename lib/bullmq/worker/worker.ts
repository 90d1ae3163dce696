import type { ConnectionOptions, Job, Worker } from 'bullmq';
import { setTimeout as sleep } from 'node:timers/promises';
import { GensvmPcpError } from '../../base/errors';
import { callable } from '../../input/checks';
import { readOptions, required, runSchema } from '../../input/options';
import { machineCores } from '../../machine/resources';
import { loadAddon } from '../../native/load';
import { BatchRunner } from './batch-runner';
import {
  clusterSchema,
  CONNECT_SECONDS,
  DEFAULT_QUEUE,
  requireOptionsObject,
  type Connect,
} from '../connection';
import type { Link } from '../link';
import { bullmq } from '../peers';
import { readBatch } from '../protocol';
import type { SearchWorker, WorkerOptions } from '../types';

// Together these stay under the 10 seconds that Docker allows after SIGTERM.
const CONNECT_MS = 1000;
const FINISH_MS = 5000;
const HAND_BACK_MS = 2000;

const SILENT_SECONDS = 30;

// Tasks run off the event loop and bulk has its own connection, so locks can be short.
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
  /** BullMQ's: jobs and their locks. */
  private readonly link: Link;
  /** Data sets, large tasks and replies, any of which would hold up a lock's renewal. */
  private readonly bulk: Link;
  private readonly stopWatching: (() => void)[];
  private readonly batches: BatchRunner;
  private worker: Worker | undefined;
  private readonly stopping = new AbortController();
  private lastReport = '';

  constructor(
    connect: Connect,
    queue: string,
    cores: number,
    private readonly onError: ((error: Error) => void) | undefined,
  ) {
    const link = (this.link = connect());
    const bulk = (this.bulk = connect());
    this.batches = new BatchRunner({ control: link, bulk }, queue);
    this.stopWatching = [link, bulk].map((each) => {
      each.client.on('error', (error) => this.report(each.failure('failed', error)));
      return each.watch(SILENT_SECONDS, (error) => this.report(error));
    });
    link.onDemotion = (error, isNews) => {
      if (isNews) this.lastReport = '';
      this.report(link.failure('failed', error));
      // A connection that only reads would never learn of a failover.
      bulk.reconnect();
    };
    link.client.on('ready', () => {
      if (!link.isConnected) return;
      if (link.isReady) this.lastReport = '';
      // Not sooner: some BullMQ releases throw, uncaught, if closed before they have connected.
      this.worker ??= this.takeJobs(queue, cores);
    });
  }

  async ready(): Promise<void> {
    await Promise.all([this.link, this.bulk].map((link) => link.connected(CONNECT_SECONDS)));
  }

  async close(): Promise<void> {
    for (const stop of this.stopWatching) stop();
    if (this.worker) await this.drain(this.worker);
    this.stopping.abort();
    this.link.close();
    this.bulk.close();
    this.batches.close();
  }

  private takeJobs(queue: string, concurrency: number): Worker {
    return new bullmq.Worker(queue, (job, token) => this.process(job, token), {
      connection: this.link.client as ConnectionOptions,
      concurrency,
      // For jobs with no options of their own: those whose keys expired with their caller.
      removeOnComplete: { count: 0 },
      ...RECOVERY,
    }).on('error', (error) => this.report(this.link.failure('failed', error)));
  }

  private async drain(worker: Worker): Promise<void> {
    await settlesWithin(CONNECT_MS, worker.waitUntilReady());
    const isConnected = this.link.isReady;
    const closed = worker.close(!isConnected);
    if (isConnected && (await settlesWithin(FINISH_MS, closed))) return;
    this.stopping.abort();
    if (await settlesWithin(HAND_BACK_MS, closed)) return;
    // Redis is away. The locks will run out, and BullMQ will pass the jobs on.
    worker.disconnect().catch(() => undefined);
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
  const worker = new QueueWorker(connect, queue ?? DEFAULT_QUEUE, cores ?? machineCores(), onError);
  let closing: Promise<void> | undefined;
  return {
    ready: () => worker.ready(),
    close: () => (closing ??= worker.close()),
  };
}
