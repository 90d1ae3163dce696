import { Matrix } from 'ml-matrix';
import type { Dense } from '../../base/matrices';
import { Pacer } from '../../base/pacing';
import { toMatrix } from '../../input/matrix';
import { LIMITS, requireMemory } from '../../machine/limits';
import { memoryLimit } from '../../machine/resources';
import { allocate } from '../../native/allocate';

// Node 20 has resizable buffers, but ES2023 has no types for them.
type Resizable = ArrayBuffer & { resizable: boolean; resize(size: number): void };
const ResizableBuffer = ArrayBuffer as unknown as new (
  size: number,
  options: { maxByteLength: number },
) => Resizable;

const BLOCK_VALUES = 1 << 16;
/** Room for more rows than expected. Pages that are never written take no memory. */
const MARGIN = 1.25;
const MAX_PLAIN_ROWS = 1 << 16;

/**
 * A Matrix over one buffer. A plain one has an array for each row, which on a tall, narrow table
 * weighs several times more than its numbers. This one makes them only if something asks for them.
 */
export function packedMatrix(dense: Dense): Matrix {
  const { rows, columns, data: values } = dense;
  if (rows <= MAX_PLAIN_ROWS) return toMatrix(dense);
  const matrix = new Matrix(0, columns);
  const hidden = (value: unknown): PropertyDescriptor => ({ value, configurable: true });
  const unpack = (data: unknown): unknown => {
    for (const key of ['get', 'set', 'data']) Reflect.deleteProperty(matrix, key);
    return Object.assign(matrix, { data }).data;
  };
  return Object.defineProperties(Object.assign(matrix, { rows }), {
    get: hidden((row: number, column: number) => values[row * columns + column]),
    set: hidden((row: number, column: number, value: number) => {
      values[row * columns + column] = value;
      return matrix;
    }),
    data: { get: () => unpack(Reflect.get(toMatrix(dense), 'data')), set: unpack },
  });
}

/**
 * Rows of numbers, when their count is not known in advance. They are gathered in blocks, unless
 * the count can be guessed: then they are written where they will stay.
 */
export class RowStore {
  rows = 0;
  /** The block that is being filled. It is a plain array, since resizable ones are slow to index. */
  current: Float64Array;
  private filled = 0;
  private readonly blocks: Float64Array[] = [];
  private readonly blockLength: number;

  constructor(
    private readonly width: number,
    expectedRows = 0,
  ) {
    this.blockLength = Math.ceil(BLOCK_VALUES / width) * width;
    const expected = Math.ceil(MARGIN * expectedRows) * width;
    // A wrong guess costs a second copy, so there must be room for that.
    const isWorthIt =
      expected > 8 * this.blockLength && expected < LIMITS.entries && 24 * expected < memoryLimit();
    this.current = allocate(Float64Array, isWorthIt ? expected : this.blockLength);
  }

  /** Makes room for a row, and returns where in `current` it starts. */
  addRow(): number {
    if (this.filled === this.current.length) this.shelve();
    this.rows++;
    this.filled += this.width;
    return this.filled - this.width;
  }

  /** Adds a row to a store of one column. */
  push(value: number): void {
    const at = this.addRow();
    this.current[at] = value;
  }

  /** Moves the given columns, which are in order, into one row-major array. The store is spent. */
  async take(columns: readonly number[] = [0]): Promise<Float64Array> {
    const isInPlace = this.blocks.length === 0 && this.current.length > this.blockLength;
    const length = this.rows * columns.length;
    const values = isInPlace ? this.current.subarray(0, length) : allocate(Float64Array, length);
    if (isInPlace && columns.length === this.width) return values;
    const pacer = new Pacer();
    let at = 0;
    for (const block of [...this.blocks.splice(0), this.current.subarray(0, this.filled)]) {
      for (let start = 0; start < block.length; start += this.blockLength) {
        at = this.move(block.subarray(start, start + this.blockLength), columns, values, at);
        if (pacer.isDue()) await pacer.pause();
      }
      // Shrinking frees a block at once, so the table is never in memory twice.
      const buffer = block.buffer as Resizable;
      if (buffer.resizable) buffer.resize(0);
    }
    return values;
  }

  private move(
    rows: Float64Array,
    columns: readonly number[],
    to: Float64Array,
    at: number,
  ): number {
    if (columns.length === this.width) {
      to.set(rows, at);
      return at + rows.length;
    }
    for (let start = 0; start < rows.length; start += this.width) {
      for (const column of columns) to[at++] = rows[start + column];
    }
    return at;
  }

  private shelve(): void {
    const size = 8 * this.blockLength;
    requireMemory(8 * this.rows * this.width + size, 'the file', 'use a part of it');
    if (this.current.length > this.blockLength) {
      this.blocks.push(this.current);
      this.current = new Float64Array(this.blockLength);
    } else {
      const block = new Float64Array(new ResizableBuffer(size, { maxByteLength: size }));
      block.set(this.current);
      this.blocks.push(block);
    }
    this.filled = 0;
  }
}
