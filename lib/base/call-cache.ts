import { onAbort } from './abort';

export interface Loan<T> {
  value: T;
  giveBack(): void;
}

interface Entry<T> {
  keys: readonly unknown[];
  value: T;
  borrowers: number;
}

/**
 * What the parts of one call share, such as an opened data set. A call is known by a signal that
 * aborts when it ends. What nobody has borrowed stays until then, or until the call opens something
 * else, so that a call of many stages does not pile up their data.
 */
export class CallCache<T> {
  private readonly calls = new WeakMap<AbortSignal, Set<Entry<T>>>();

  constructor(private readonly close: (value: T) => void) {}

  /** `keys` are compared by identity. With no call, the value is closed when it is given back. */
  borrow(call: AbortSignal | undefined, keys: readonly unknown[], open: () => T): Loan<T> {
    const entries = this.entriesOf(call);
    const known = [...entries].find((entry) => entry.keys.every((key, i) => key === keys[i]));
    if (!known) this.closeIdle(entries);
    const entry = known ?? { keys, value: open(), borrowers: 0 };
    entries.add(entry);
    entry.borrowers++;
    const giveBack = (): void => {
      entry.borrowers--;
      if (!call || call.aborted) this.closeIdle(entries);
    };
    return { value: entry.value, giveBack };
  }

  private entriesOf(call: AbortSignal | undefined): Set<Entry<T>> {
    if (!call) return new Set();
    const known = this.calls.get(call);
    if (known) return known;
    const entries = new Set<Entry<T>>();
    this.calls.set(call, entries);
    onAbort(call, () => this.closeIdle(entries));
    return entries;
  }

  private closeIdle(entries: Set<Entry<T>>): void {
    for (const entry of entries) {
      if (entry.borrowers > 0) continue;
      entries.delete(entry);
      this.close(entry.value);
    }
  }
}
