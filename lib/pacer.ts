import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 4;

/** Cuts long JavaScript work into slices: `if (pacer.isDue()) await pacer.pause()`. */
export class Pacer {
  private sliceStart = performance.now();

  isDue(): boolean {
    return performance.now() - this.sliceStart > SLICE_MS;
  }

  /** Gives timers and I/O a turn. */
  async pause(): Promise<void> {
    await setImmediate();
    this.sliceStart = performance.now();
  }

  /** `items.map(convert)`, in slices. */
  async map<T, U>(items: readonly T[], convert: (item: T, index: number) => U): Promise<U[]> {
    const converted: U[] = [];
    for (const item of items) {
      converted.push(convert(item, converted.length));
      if (this.isDue()) await this.pause();
    }
    return converted;
  }
}
