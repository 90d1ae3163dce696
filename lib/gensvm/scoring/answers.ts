import type { Dense } from '../../input/matrix';
import { allocate } from '../../native/allocate';

/** What a model said of some rows, beside the truth. Classes go by their codes. */
export interface Answers {
  actual: Int32Array;
  predicted: Int32Array;
  /** Rows × classes. Empty unless a scorer needs them. */
  decisions: Float64Array;
  weights: Float64Array | null;
}

/** For each row, the first column that has its largest value. */
export function winnersOf({ rows, columns, data }: Dense): Int32Array {
  const winners = new Int32Array(rows);
  for (let row = 0, first = 0; row < rows; row++, first += columns) {
    let best = 0;
    for (let k = 1; k < columns; k++) if (data[first + k] > data[first + best]) best = k;
    winners[row] = best;
  }
  return winners;
}

export function joined<A extends Int32Array | Float64Array>(
  Type: new (length: number) => A,
  parts: readonly ArrayLike<number>[],
): A {
  const whole = allocate(
    Type,
    parts.reduce((length, part) => length + part.length, 0),
  );
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}
