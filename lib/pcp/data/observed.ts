import { invalidData } from '../../base/errors';
import type { Dense } from '../../base/matrices';
import { inRanges, type Steps } from '../../base/steps';
import { andMore } from '../../base/wording';
import { readMeasured } from '../../input/measured';

/** Copies a matrix to decompose. */
export function readData(input: unknown, name: string, { borrow = false } = {}): Dense {
  const matrix = readMeasured(input, name, { missing: true, borrow });
  if (matrix.data.every(Number.isNaN)) {
    throw invalidData(`${name} must have an observed entry, but all its entries are missing`);
  }
  return matrix;
}

/** Of the `count` lines that start `gap` apart, and have `length` entries `step` apart. */
function* describeEmpty(
  data: Float64Array,
  noun: string,
  [count, gap]: [number, number],
  [length, step]: [number, number],
): Steps<string[]> {
  const first: number[] = [];
  let empty = 0;
  const look = (begin: number, end: number): void => {
    for (let line = begin; line < end; line++) {
      let missing = 0;
      while (missing < length && Number.isNaN(data[line * gap + missing * step])) missing++;
      if (missing === length && empty++ < 5) first.push(line);
    }
  };
  yield* inRanges(count, look, length);
  if (empty === 0) return [];
  const others = andMore(empty - first.length);
  const names = `${noun}${empty > 1 ? 's' : ''} ${first.join(', ')}${others}`;
  return [`nothing is observed in ${names}, so L and S are 0 there`];
}

/** Warnings about rows and columns that are missing altogether. */
export function* findEmptyLines({ rows, columns, data }: Dense): Steps<string[]> {
  return [
    ...(yield* describeEmpty(data, 'row', [rows, columns], [columns, 1])),
    ...(yield* describeEmpty(data, 'column', [columns, 1], [rows, columns])),
  ];
}
