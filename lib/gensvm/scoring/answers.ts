import { allocate } from '../../native/allocate';

/** What a model said of some rows, beside the truth. Classes go by their codes. */
export interface Answers {
  actual: Int32Array;
  predicted: Int32Array;
  /** Rows × classes. Empty unless a scorer needs them. */
  decisions: Float64Array;
  weights: Float64Array | null;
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
