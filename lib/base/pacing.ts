import { performance } from 'node:perf_hooks';
import { MessageChannel } from 'node:worker_threads';
import type { Steps } from './steps';

const SLICE_MS = 1;

const paused: (() => void)[] = [];

/**
 * Resumes one piece of work in each turn of the event loop, so that their slices do not add up.
 * A user's fake timers would hold back `setImmediate` for ever, but not the closing of a port.
 */
function resumeNextInTurn(): void {
  const { port1, port2 } = new MessageChannel();
  port1.once('close', () => {
    paused.shift()?.();
    if (paused.length > 0) resumeNextInTurn();
  });
  port1.ref();
  port2.close();
}

/** Gives timers and I/O a turn, between two pieces of work that may each be long. */
export function nextTurn(): Promise<void> {
  return new Promise((resume) => {
    if (paused.push(resume) === 1) resumeNextInTurn();
  });
}

/** Cuts long JavaScript work into slices: `if (pacer.isDue()) await pacer.pause()`. */
export class Pacer {
  private sliceStart = performance.now();
  private idleTime = performance.nodeTiming.idleTime;

  isDue(): boolean {
    if (performance.now() - this.sliceStart <= SLICE_MS) return false;
    // An event loop that has waited since the slice began has had its turn.
    if (performance.nodeTiming.idleTime === this.idleTime) return true;
    this.beginSlice();
    return false;
  }

  private beginSlice(): void {
    this.sliceStart = performance.now();
    this.idleTime = performance.nodeTiming.idleTime;
  }

  async pause(): Promise<void> {
    await nextTurn();
    this.beginSlice();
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

/** Runs the work without holding up the event loop. */
export async function inSlices<T>(steps: Steps<T>): Promise<T> {
  const pacer = new Pacer();
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (pacer.isDue()) await pacer.pause();
  }
}
