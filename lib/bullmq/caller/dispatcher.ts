import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { untilAborted } from '../../base/abort';
import { GensvmPcpError } from '../../base/errors';
import { Pacer } from '../../base/pacing';
import type { Workload } from '../../search/executor';
import { Backlog } from './backlog';
import { Message } from '../binary';
import type { DataSet } from './data-set';
import type { Link } from '../link';
import { readReply, searchKeys, type Batch, type Reply, type Ticket } from '../protocol';
import { SearchJobs } from './search-jobs';
import { SearchStore } from '../store';

const POLL_SECONDS = 0.1;
const UPKEEP_MS = 1000;
const NO_WORKER_NOTICE_MS = 2000;
const CLEAN_UP_MS = 1500;
/** Jobs on the queue beyond twice those being run. The rest wait here, and cost Redis nothing. */
const SPARE_JOBS = 8;
const MOST_JOB_BYTES = 2 ** 20;
/** Tasks of more bytes than this travel beside their job. */
const MOST_BYTES_WITHIN_JOB = 2 ** 14;
const MOST_LOSSES = 5;

interface Sent {
  indices: number[];
  parcel: Ticket | undefined;
}

/** The caller's side of one search: it keeps the queue fed and passes the outcomes on. */
export class Dispatcher<Input, Task, Outcome> {
  private readonly search = randomBytes(16).toString('hex');
  private readonly store: SearchStore;
  private readonly jobs: SearchJobs;
  private readonly backlog: Backlog;
  /** The jobs that have not replied. */
  private readonly awaited = new Map<string, Sent>();
  private readonly losses = new Map<number, number>();
  private readonly pacer = new Pacer();
  private busyAt = performance.now();
  private readonly noteLife = (): void => void (this.busyAt = performance.now());
  private renewals: NodeJS.Timeout | undefined;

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
    link.client.on('ready', this.noteLife);
  }

  async run(): Promise<void> {
    // The loop below waits for the user's callbacks and for slow transfers, and the keys cannot.
    this.renewals = setInterval(() => this.prolong(), UPKEEP_MS);
    let upkeepAt = -Infinity;
    while (this.backlog.size > 0 || this.awaited.size > 0) {
      if (performance.now() - upkeepAt > UPKEEP_MS) {
        await this.keepUp();
        upkeepAt = performance.now();
      }
      await this.feedQueue();
      for (const notice of await this.ask(() => this.store.takeNotices(POLL_SECONDS))) {
        const reply = await this.ask(async () => {
          const value = await this.store.collectReply(notice);
          return value === undefined ? undefined : readReply(value);
        });
        if (reply) await this.accept(reply);
      }
    }
  }

  /** Whatever this cannot remove in time expires by itself. */
  async cleanUp(): Promise<void> {
    clearInterval(this.renewals);
    this.link.client.off('ready', this.noteLife);
    const deadline = AbortSignal.timeout(CLEAN_UP_MS);
    if (this.link.isConnected) {
      await untilAborted(deadline, async () => {
        await this.store.remove();
        await this.jobs.removeAll(deadline);
      }).catch(() => undefined);
    }
    this.jobs.close();
  }

  private prolong(): void {
    // In an outage the commands would pile up.
    if (!this.link.isConnected || this.signal.aborted) return;
    this.store.renew(this.data.user).catch(() => undefined);
    this.jobs.prolong();
  }

  /** Talks to Redis, but never once the search has ended: that could bring its keys back. */
  private async ask<T>(request: () => Promise<T>): Promise<T> {
    this.signal.throwIfAborted();
    try {
      return await request();
    } catch (error) {
      if (error instanceof GensvmPcpError && error.code === 'ERR_LIMIT') throw error;
      throw this.link.failure('failed', error);
    }
  }

  private async feedQueue(): Promise<void> {
    const active = await this.ask(() => this.jobs.activeCount());
    if (active > 0) this.noteLife();
    const wanted = 2 * active + SPARE_JOBS;
    const filled: { indices: number[]; batch: Batch }[] = [];
    while (this.backlog.size > 0 && this.awaited.size + filled.length < wanted) {
      filled.push(await this.fillBatch(this.backlog.batchSize(wanted)));
    }
    if (filled.length === 0) return;
    const ids = await this.ask(() => this.jobs.add(filled.map(({ batch }) => batch)));
    ids.forEach((id, position) => {
      const { indices, batch } = filled[position];
      this.awaited.set(id, { indices, parcel: batch.parcel });
    });
  }

  private async fillBatch(size: number): Promise<{ indices: number[]; batch: Batch }> {
    const indices: number[] = [];
    const tasks: unknown[] = [];
    let bytes = 0;
    while (indices.length < size && bytes < MOST_JOB_BYTES) {
      this.signal.throwIfAborted();
      const index = this.backlog.take();
      if (index === undefined) break;
      const task = await this.workload.task(index);
      bytes += new Message(task).size;
      indices.push(index);
      tasks.push(task);
      if (this.pacer.isDue()) await this.pacer.pause();
    }
    const batch = { search: this.search, kind: this.workload.kind.name, dataHash: this.data.hash };
    if (bytes <= MOST_BYTES_WITHIN_JOB) return { indices, batch: { ...batch, tasks } };
    const parcel = await this.ask(() => this.store.sendParcel(new Message(tasks)));
    return { indices, batch: { ...batch, tasks: [], parcel } };
  }

  private async accept({ jobId, outcomes, seconds }: Reply): Promise<void> {
    this.noteLife();
    // A job that was delivered twice replies twice.
    if (!this.awaited.has(jobId) || outcomes.length === 0) return;
    const indices = this.stopAwaiting(jobId);
    this.backlog.putBack(indices.slice(outcomes.length));
    this.backlog.recordSpeed(outcomes.length, seconds);
    for (const [position, index] of indices.slice(0, outcomes.length).entries()) {
      await this.workload.finish(index, outcomes[position] as Outcome);
      if (this.pacer.isDue()) await this.pacer.pause();
    }
  }

  /** Renews the search's keys, and restores what Redis has lost, as it may in a restart. */
  private async keepUp(): Promise<void> {
    await this.provideData();
    await this.ask(() => this.jobs.renew());
    const failure = await this.ask(() => this.jobs.failure());
    if (failure !== undefined) {
      throw new GensvmPcpError('ERR_EXECUTOR', `a worker could not run a task: ${failure}`);
    }
    // A worker replies before its job ends, so a job that is gone with no reply waiting is lost.
    if (!(await this.ask(() => this.store.hasReplies()))) {
      for (const id of this.awaited.keys()) if (!this.jobs.has(id)) this.recover(id);
    }
    const isIdle = performance.now() - this.busyAt > NO_WORKER_NOTICE_MS;
    if (isIdle && !(await this.ask(() => this.jobs.hasWorkers()))) {
      this.workload.warn(
        `no worker is connected to the queue '${this.queue}' at ${this.link.address}, so the ` +
          "search is waiting; start one with 'gensvm-pcp worker' or startWorker()",
      );
    }
  }

  /** Uploads the data set unless Redis has it, or another stage of this call is at it. */
  private async provideData(): Promise<void> {
    const { data, store, signal } = this;
    while (!data.isWhole(await this.ask(() => store.renew(data.user)))) {
      const upload = (): Promise<void> => this.ask(() => store.upload(data.message));
      if (await data.uploadAlone(() => untilAborted(signal, upload))) return;
      await sleep(1000 * POLL_SECONDS);
    }
  }

  /** Returns the job's task numbers. */
  private stopAwaiting(id: string): number[] {
    const { indices = [], parcel } = this.awaited.get(id) ?? {};
    this.awaited.delete(id);
    if (parcel) this.store.discardParcel(parcel);
    return indices;
  }

  private recover(id: string): void {
    const indices = this.stopAwaiting(id);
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
