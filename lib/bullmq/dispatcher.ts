import { randomBytes } from 'node:crypto';
import { untilAborted } from '../base/abort';
import { GensvmPcpError } from '../base/errors';
import { Pacer } from '../base/pacing';
import { encodePlain } from '../saving/plain';
import type { Workload } from '../search/executor';
import { Backlog } from './backlog';
import type { Link } from './connection';
import { readReply, searchKeys, type Batch, type Reply } from './protocol';
import { SearchJobs } from './search-jobs';
import { SearchStore } from './store';

const POLL_SECONDS = 0.1;
const UPKEEP_MS = 1000;
const NO_WORKER_NOTICE_MS = 2000;
const CLEAN_UP_MS = 1500;
/** Jobs on the queue beyond twice those being run. The rest wait here, and cost Redis nothing. */
const SPARE_JOBS = 8;
const MOST_JOB_BYTES = 2 ** 20;
const MOST_LOSSES = 5;

export interface DataSet {
  bytes: Buffer;
  hash: string;
}

/** The caller's side of one search: it keeps the queue fed and passes the outcomes on. */
export class Dispatcher<Input, Task, Outcome> {
  private readonly search = randomBytes(16).toString('hex');
  private readonly store: SearchStore;
  private readonly jobs: SearchJobs;
  private readonly backlog: Backlog;
  /** The task numbers of each job that has not replied. */
  private readonly awaited = new Map<string, number[]>();
  private readonly losses = new Map<number, number>();
  private readonly pacer = new Pacer();
  private busyAt = performance.now();

  constructor(
    private readonly link: Link,
    private readonly queue: string,
    private readonly workload: Workload<Input, Task, Outcome>,
    private readonly data: DataSet,
    private readonly signal: AbortSignal,
  ) {
    this.store = new SearchStore(link.client, searchKeys(queue, this.search, data.hash));
    this.jobs = new SearchJobs(link.client, queue, this.search);
    this.backlog = new Backlog(workload.count);
    // After an outage the workers need a moment to come back too.
    link.client.on('ready', () => (this.busyAt = performance.now()));
  }

  async run(): Promise<void> {
    let upkeepAt = -Infinity;
    while (this.backlog.size > 0 || this.awaited.size > 0) {
      if (performance.now() - upkeepAt > UPKEEP_MS) {
        await this.keepUp();
        upkeepAt = performance.now();
      }
      await this.feedQueue();
      const replies = await this.ask(async () =>
        (await this.store.takeReplies(POLL_SECONDS)).map(readReply),
      );
      for (const reply of replies) await this.accept(reply);
    }
  }

  /** Whatever this cannot remove in time expires by itself. */
  async cleanUp(): Promise<void> {
    const deadline = AbortSignal.timeout(CLEAN_UP_MS);
    if (this.link.client.status === 'ready') {
      await untilAborted(deadline, async () => {
        await this.store.remove();
        await this.jobs.removeAll(deadline);
      }).catch(() => undefined);
    }
    this.jobs.close();
  }

  /** Talks to Redis, but never once the search has ended: that could bring its keys back. */
  private async ask<T>(request: () => Promise<T>): Promise<T> {
    this.signal.throwIfAborted();
    try {
      return await request();
    } catch (error) {
      throw this.link.failure('failed', error);
    }
  }

  private async feedQueue(): Promise<void> {
    const active = await this.ask(() => this.jobs.activeCount());
    if (active > 0) this.busyAt = performance.now();
    const wanted = 2 * active + SPARE_JOBS;
    const filled: { indices: number[]; batch: Batch }[] = [];
    while (this.backlog.size > 0 && this.awaited.size + filled.length < wanted) {
      filled.push(await this.fillBatch(this.backlog.batchSize(wanted)));
    }
    if (filled.length === 0) return;
    const ids = await this.ask(() => this.jobs.add(filled.map(({ batch }) => batch)));
    ids.forEach((id, position) => this.awaited.set(id, filled[position].indices));
  }

  private async fillBatch(size: number): Promise<{ indices: number[]; batch: Batch }> {
    const indices: number[] = [];
    const tasks: unknown[] = [];
    for (let bytes = 0; indices.length < size && bytes < MOST_JOB_BYTES;) {
      this.signal.throwIfAborted();
      const index = this.backlog.take();
      if (index === undefined) break;
      const task = encodePlain(await this.workload.task(index));
      bytes += JSON.stringify(task).length;
      indices.push(index);
      tasks.push(task);
      if (this.pacer.isDue()) await this.pacer.pause();
    }
    const kind = this.workload.kind.name;
    return { indices, batch: { search: this.search, kind, dataHash: this.data.hash, tasks } };
  }

  private async accept({ jobId, outcomes, seconds }: Reply): Promise<void> {
    this.busyAt = performance.now();
    const indices = this.awaited.get(jobId);
    // A job that was delivered twice replies twice.
    if (!indices || outcomes.length === 0) return;
    this.awaited.delete(jobId);
    this.backlog.putBack(indices.slice(outcomes.length));
    this.backlog.recordSpeed(outcomes.length, seconds);
    for (const [position, index] of indices.slice(0, outcomes.length).entries()) {
      await this.workload.finish(index, outcomes[position] as Outcome);
      if (this.pacer.isDue()) await this.pacer.pause();
    }
  }

  /** Renews the search's keys, and restores what Redis has lost, as it may in a restart. */
  private async keepUp(): Promise<void> {
    await this.ask(() => this.store.renew(this.data.bytes, this.signal));
    await this.ask(() => this.jobs.renew());
    const failure = await this.ask(() => this.jobs.failure());
    if (failure !== undefined) {
      throw new GensvmPcpError('ERR_EXECUTOR', `a worker could not run a task: ${failure}`);
    }
    // A worker replies before its job ends, so a job that is gone with no reply waiting is lost.
    if (!(await this.ask(() => this.store.hasReplies()))) {
      for (const [id, indices] of this.awaited) if (!this.jobs.has(id)) this.recover(id, indices);
    }
    const isIdle = performance.now() - this.busyAt > NO_WORKER_NOTICE_MS;
    if (isIdle && !(await this.ask(() => this.jobs.hasWorkers()))) {
      this.workload.warn(
        `no worker is connected to the queue '${this.queue}' at ${this.link.address}, so the ` +
          "search is waiting; start one with 'gensvm-pcp worker' or startWorker()",
      );
    }
  }

  private recover(id: string, indices: number[]): void {
    this.awaited.delete(id);
    this.backlog.putBack(indices);
    const losses = (this.losses.get(indices[0]) ?? 0) + 1;
    this.losses.set(indices[0], losses);
    if (losses < MOST_LOSSES) return;
    throw this.link.failure(
      `lost one task ${losses} times`,
      'set its maxmemory-policy to noeviction, and let no other program use this queue',
    );
  }
}
