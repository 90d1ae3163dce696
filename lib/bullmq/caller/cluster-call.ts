import { randomBytes } from 'node:crypto';
import { untilAborted } from '../../base/abort';
import { Message } from '../binary';
import type { Connect } from '../connection';
import { DataSet, hashOf } from './data-set';
import type { Link } from '../link';
import { searchKeys } from '../protocol';
import { SearchStore } from '../store';

const CLEAN_UP_MS = 1000;

/** What the rounds and stages of one call share: its connections, and its data sets in Redis. */
export class ClusterCall {
  private readonly id = randomBytes(16).toString('hex');
  private readonly dataSets = new WeakMap<object, Promise<DataSet>>();
  private readonly hashes = new Set<string>();
  private readonly uploading = new Set<string>();
  private readonly idleLinks: Link[] = [];
  private readonly uses = new Set<Promise<void>>();
  private ending: Promise<void> | undefined;

  constructor(
    private readonly connect: Connect,
    private readonly queue: string,
  ) {}

  dataSet(input: unknown): Promise<DataSet> {
    if (typeof input !== 'object' || input === null) return this.describe(input);
    const dataSet = this.dataSets.get(input) ?? this.describe(input);
    this.dataSets.set(input, dataSet);
    return dataSet;
  }

  /** Lends a connection to one search alone, because its wait for replies blocks all else. */
  async withLink(use: (link: Link) => Promise<void>): Promise<void> {
    const link = this.idleLinks.pop() ?? this.connect();
    const using = use(link).finally(() => this.idleLinks.push(link));
    this.uses.add(using);
    await using.finally(() => this.uses.delete(using));
  }

  /** For when the call's searches have ended or been aborted. */
  end(): Promise<void> {
    return (this.ending ??= this.cleanUp());
  }

  private async describe(input: unknown): Promise<DataSet> {
    const message = new Message(input);
    const hash = await hashOf(message);
    this.hashes.add(hash);
    return new DataSet(message, hash, this.id, this.uploading);
  }

  /** Whatever this cannot remove in time expires by itself. */
  private async cleanUp(): Promise<void> {
    await Promise.allSettled(this.uses);
    const client = this.idleLinks.find((link) => link.isConnected)?.client;
    if (client) {
      const release = (hash: string): Promise<void> =>
        new SearchStore(client, searchKeys(this.queue, this.id, hash)).releaseData(this.id);
      await untilAborted(AbortSignal.timeout(CLEAN_UP_MS), () =>
        Promise.all([...this.hashes].map(release)),
      ).catch(() => undefined);
    }
    for (const link of this.idleLinks.splice(0)) link.close();
  }
}
