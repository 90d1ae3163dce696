import type { ConnectionOptions, JobsOptions, Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { setTimeout as sleep } from 'node:timers/promises';
import { bullmq } from '../peers';
import { JOB_NAME, jobData, LEASE_SECONDS, type Batch } from '../protocol';

const JOB_OPTIONS: JobsOptions = {
  attempts: 3,
  backoff: { type: 'fixed', delay: 500 },
  removeOnComplete: true,
  // A failed job stays for its caller to read why.
  removeOnFail: { age: LEASE_SECONDS },
};
const REMOVE_RETRY_MS = 20;

/** One search's jobs on the BullMQ queue, which other searches may share. */
export class SearchJobs {
  private readonly queue: Queue;
  /** Every job whose key may still exist. */
  private readonly known = new Set<string>();
  private added = 0;

  constructor(
    private readonly client: Redis,
    queueName: string,
    private readonly search: string,
  ) {
    this.queue = new bullmq.Queue(queueName, {
      connection: client as ConnectionOptions,
      streams: { events: { maxLen: 100 } },
    });
    // The same errors reach the commands that they concern.
    this.queue.on('error', () => undefined);
  }

  /** Returns the jobs' ids. */
  async add(batches: readonly Batch[]): Promise<string[]> {
    const jobs = batches.map((batch) => ({
      name: JOB_NAME,
      data: jobData(batch),
      opts: { ...JOB_OPTIONS, jobId: `${this.search}-${this.added++}` },
    }));
    const ids = jobs.map(({ opts }) => opts.jobId);
    for (const id of ids) this.known.add(id);
    await this.queue.addBulk(jobs);
    await this.extend(ids);
    return ids;
  }

  /** Extends the life of every job. Afterwards `has` is up to date. */
  renew(): Promise<void> {
    return this.extend([...this.known]);
  }

  /** The same at any moment, since it neither waits nor concludes that a job is gone. */
  prolong(): void {
    for (const id of this.known) this.expire(id).catch(() => undefined);
  }

  has(id: string): boolean {
    return this.known.has(id);
  }

  /** Why BullMQ gave up on a job of this search, if it has. */
  async failure(): Promise<string | undefined> {
    // A job whose key has expired comes back as undefined.
    const failed = await this.queue.getFailed();
    return failed.find((job) => this.known.has(job?.id ?? ''))?.failedReason;
  }

  /** Of all searches: a measure of how many cores the workers have. */
  activeCount(): Promise<number> {
    return this.queue.getActiveCount();
  }

  /** Redis lists the clients of all its databases, and some hosted servers list none. */
  async hasWorkers(): Promise<boolean> {
    const ours = this.client.options.db ?? 0;
    const workers = await this.queue.getWorkers().catch(() => []);
    return workers.some(({ db }) => db === undefined || Number(db) === ours);
  }

  /** A job that a worker holds cannot be removed, but the worker soon drops it. */
  async removeAll(signal: AbortSignal): Promise<void> {
    await this.renew();
    while (this.known.size > 0) {
      await Promise.all([...this.known].map((id) => this.queue.remove(id)));
      await this.renew();
      if (this.known.size > 0) await sleep(REMOVE_RETRY_MS, undefined, { signal });
    }
  }

  close(): void {
    this.queue.close().catch(() => undefined);
  }

  /** BullMQ's own keys never expire, and a dead caller's jobs may never meet a worker. */
  private async extend(ids: readonly string[]): Promise<void> {
    await Promise.all(
      ids.map(async (id) => {
        if (!(await this.expire(id))) this.known.delete(id);
      }),
    );
  }

  private expire(id: string): Promise<number> {
    return this.client.expire(this.queue.toKey(id), LEASE_SECONDS);
  }
}
