import { onAbort, untilAborted } from '../../base/abort';
import { deferred, listOf, oneOf } from '../../input/checks';
import { awaitNative, callNative, withJobGroup } from '../../native/jobs';
import { Message } from '../binary';
import { KINDS } from '../kinds';
import type { Link } from '../link';
import { BATCH_SECONDS, searchKeys, type Batch, type Reply } from '../protocol';
import { RunnerCache, type Opened, type Runner } from './runner-cache';
import { SearchStore } from '../store';

const LEASE_CHECK_MS = 200;
/** Tasks can turn slow without warning, and others should then share what is left of the batch. */
const MOST_BATCH_SECONDS = 3 * BATCH_SECONDS;

/** Runs the first tasks of a batch, as many as its time allows, on one core. */
function runTasks(
  runner: Runner,
  tasks: readonly unknown[],
  signal: AbortSignal,
): Promise<Omit<Reply, 'jobId'>> {
  const startedAt = performance.now();
  const seconds = (): number => (performance.now() - startedAt) / 1000;
  return withJobGroup({ cores: 1, signal }, async (group) => {
    const outcomes: unknown[] = [];
    let next = 0;
    const lane = async (): Promise<void> => {
      while (
        next < tasks.length &&
        !signal.aborted &&
        (next === 0 || seconds() < MOST_BATCH_SECONDS)
      ) {
        const position = next++;
        outcomes[position] = await awaitNative(() => runner.run(tasks[position], group));
      }
    };
    // With a second task waiting natively, the core does not idle while JavaScript has its turn.
    await Promise.all([lane(), lane()]);
    return { outcomes, seconds: seconds() };
  });
}

/** The worker's side of a job: it fetches the data, runs the tasks and replies. */
export class BatchRunner {
  private readonly cache = new RunnerCache();

  constructor(
    private readonly links: { control: Link; bulk: Link },
    private readonly queue: string,
  ) {}

  /**
   * Ends with no reply if the search has ended or its data is gone; a caller that is still there
   * notices and sends the tasks again. Rejects when `stopping` aborts.
   */
  async run(jobId: string, batch: Batch, stopping: AbortSignal): Promise<void> {
    const kind = KINDS[oneOf(Object.keys(KINDS))(batch.kind, 'job.kind')];
    const { control, bulk } = this.links;
    const keys = searchKeys(this.queue, batch.search, batch.dataHash);
    const lease = new SearchStore(control.client, keys);
    const store = new SearchStore(bulk.client, keys);
    if (!(await lease.isLive())) return;

    const open = async (): Promise<Opened | null> => {
      const data = await store.download(batch.dataHash);
      return data && { runner: callNative(() => kind.open(data.value)), bytes: data.size };
    };
    const ending = new AbortController();
    const end = (): void => ending.abort();
    const checkLease = (): void => {
      // In an outage the work goes on, and checks do not pile up.
      if (!control.isReady) return;
      lease.isLive().then(
        (isLive) => isLive || end(),
        () => undefined,
      );
    };
    const work = async (): Promise<void> => {
      const tasks = batch.parcel ? await store.fetchParcel(batch.parcel) : batch.tasks;
      if (tasks === undefined) return;
      const done = await this.cache.use(`${batch.kind}:${batch.dataHash}`, open, (runner) =>
        runTasks(runner, listOf(deferred)(tasks, 'job.tasks'), ending.signal),
      );
      if (done) await store.reply(new Message({ jobId, ...done } satisfies Reply));
    };
    stopping.throwIfAborted();
    const stopListening = onAbort(stopping, end);
    const timer = setInterval(checkLease, LEASE_CHECK_MS);
    try {
      await untilAborted(ending.signal, work);
    } catch (error) {
      if (stopping.aborted || !ending.signal.aborted) throw error;
    } finally {
      clearInterval(timer);
      stopListening();
    }
  }

  close(): void {
    this.cache.clear();
  }
}
