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

/** Items such as columns and texts take from a microsecond to a tenth of a millisecond each. */
const ITEMS_PER_STEP = 32;

export function* each<T>(
  items: ArrayLike<T>,
  visit: (item: T, at: number) => unknown,
): Steps<void> {
  for (let at = 0; at < items.length; at++) {
    visit(items[at], at);
    if ((at + 1) % ITEMS_PER_STEP === 0) yield;
  }
}

export function* mapped<T, U>(
  items: ArrayLike<T>,
  convert: (item: T, at: number) => U,
): Steps<U[]> {
  const converted: U[] = [];
  yield* each(items, (item, at) => converted.push(convert(item, at)));
  return converted;
}

export function* filtered<T>(
  items: ArrayLike<T>,
  keeps: (item: T, at: number) => unknown,
): Steps<T[]> {
  const kept: T[] = [];
  yield* each(items, (item, at) => keeps(item, at) && kept.push(item));
  return kept;
}

/** Stops at the first item that holds. */
export function* anyOf<T>(items: ArrayLike<T>, holds: (item: T) => unknown): Steps<boolean> {
  for (let at = 0; at < items.length; at++) {
    if (holds(items[at])) return true;
    if ((at + 1) % ITEMS_PER_STEP === 0) yield;
  }
  return false;
}

const SORTED_AT_ONCE = 1 << 11;

/** A stable merge sort. */
export function* sorted<T>(items: readonly T[], compare: (a: T, b: T) => number): Steps<T[]> {
  if (items.length <= SORTED_AT_ONCE) return items.slice().sort(compare);
  const left = yield* sorted(items.slice(0, items.length >> 1), compare);
  yield;
  const right = yield* sorted(items.slice(left.length), compare);
  let [i, j] = [0, 0];
  return yield* mapped(items, () =>
    j === right.length || (i < left.length && compare(left[i], right[j]) <= 0)
      ? left[i++]
      : right[j++],
  );
}

export function atOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
