// Long work in steps, so that a caller may run it at once or in slices.

/** Long work that yields wherever it may be paused. */
export type Steps<T> = Generator<void, T, void>;

/** Entries to handle between two yields: under a millisecond's worth. */
const STRIDE = 1 << 14;

/** Calls `work(begin, end)` on consecutive ranges of about `STRIDE` entries that cover `count`. */
export function* inRanges(
  count: number,
  work: (begin: number, end: number) => void,
  entriesEach = 1,
): Steps<void> {
  const size = Math.ceil(STRIDE / entriesEach);
  for (let begin = 0; begin < count; begin += size) {
    if (begin > 0) yield;
    work(begin, Math.min(count, begin + size));
  }
}

export function atOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
