import { memoryCeiling } from '../../machine/resources';
import type { TaskRunner } from '../../search/plan';

export type Runner = TaskRunner<unknown, unknown>;

export interface Opened {
  runner: Runner;
  bytes: number;
}

interface Entry {
  opening: Promise<Opened | null>;
  opened?: Opened | null;
  users: number;
}

const MOST_ENTRIES = 8;
const mostBytes = (): number => Math.min(2 ** 30, memoryCeiling() / 16);

/** The data sets that a worker has open. The least recently used go first, once nothing uses them. */
export class RunnerCache {
  private readonly entries = new Map<string, Entry>();

  /** Resolves to null, without calling `use`, if `open` does. */
  async use<T>(
    key: string,
    open: () => Promise<Opened | null>,
    use: (runner: Runner) => Promise<T>,
  ): Promise<T | null> {
    // Before the new one is fetched, which may need the room.
    if (!this.entries.has(key)) this.trim();
    const entry = this.entries.get(key) ?? { opening: open(), users: 0 };
    this.entries.delete(key);
    this.entries.set(key, entry);
    entry.users++;
    try {
      entry.opened = await entry.opening;
      this.trim();
      return entry.opened && (await use(entry.opened.runner));
    } finally {
      entry.users--;
      if (!entry.opened && this.entries.get(key) === entry) this.entries.delete(key);
    }
  }

  clear(): void {
    for (const [key, entry] of this.entries) this.evict(key, entry);
  }

  private trim(): void {
    let bytes = 0;
    for (const { opened } of this.entries.values()) bytes += opened?.bytes ?? 0;
    for (const [key, entry] of this.entries) {
      if (this.entries.size <= MOST_ENTRIES && bytes <= mostBytes()) return;
      if (entry.users > 0) continue;
      bytes -= entry.opened?.bytes ?? 0;
      this.evict(key, entry);
    }
  }

  private evict(key: string, entry: Entry): void {
    this.entries.delete(key);
    entry.opened?.runner.close();
  }
}
