import { Matrix } from 'ml-matrix';
import { Pacer } from '../../base/pacing';
import { toMatrix, type Dense } from '../../input/matrix';
import { requireMemory } from '../../machine/limits';
import { allocate } from '../../native/allocate';

// Node 20 has resizable buffers, but ES2023 has no types for them.
type Resizable = ArrayBuffer & { resize(size: number): void };
const ResizableBuffer = ArrayBuffer as unknown as new (
  size: number,
  options: { maxByteLength: number },
) => Resizable;

const BLOCK_VALUES = 1 << 16;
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

/** Rows of numbers, when their count is not known in advance. */
export class RowStore {
  rows = 0;
  /** The block that is being filled. It is a plain array, since resizable ones are slow to index. */
  readonly current: Float64Array;
  private filled = 0;
  private readonly blocks: Float64Array[] = [];

  constructor(private readonly width: number) {
    this.current = new Float64Array(Math.ceil(BLOCK_VALUES / width) * width);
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
    this.current[this.addRow()] = value;
  }

  /** Moves the given columns, which are in order, into one row-major array. The store is spent. */
  async take(columns: readonly number[] = [0]): Promise<Float64Array> {
    const values = allocate(Float64Array, this.rows * columns.length);
    const pacer = new Pacer();
    let at = 0;
    for (const block of [...this.blocks.splice(0), this.current.subarray(0, this.filled)]) {
      const { length } = block;
      if (columns.length === this.width) {
        values.set(block, at);
        at += length;
      } else {
        for (let start = 0; start < length; start += this.width) {
          for (const column of columns) values[at++] = block[start + column];
        }
      }
      // Shrinking frees a block at once, so the table is never in memory twice.
      if (block.buffer !== this.current.buffer) (block.buffer as Resizable).resize(0);
      if (pacer.isDue()) await pacer.pause();
    }
    return values;
  }

  private shelve(): void {
    const size = this.current.byteLength;
    requireMemory(size * (this.blocks.length + 2), 'the file', 'use a part of it');
    const block = new Float64Array(new ResizableBuffer(size, { maxByteLength: size }));
    block.set(this.current);
    this.blocks.push(block);
    this.filled = 0;
  }
}
