import { Matrix } from 'ml-matrix';
import { toMatrix, type Dense } from '../../input/matrix';
import { requireMemory } from '../../machine/limits';
import { allocate } from '../../native/allocate';

// Node 20 has resizable buffers, but ES2023 has no types for them.
type Resizable = ArrayBuffer & { resize(size: number): void };
const ResizableBuffer = ArrayBuffer as unknown as new (
  size: number,
  options: { maxByteLength: number },
) => Resizable;

const BLOCK_VALUES = 1 << 18;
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
  private readonly blocks: Float64Array[] = [];
  private readonly rowsPerBlock: number;

  constructor(private readonly width: number) {
    this.rowsPerBlock = Math.ceil(BLOCK_VALUES / width);
  }

  add(row: Float64Array): void {
    const slot = this.rows++ % this.rowsPerBlock;
    if (slot === 0) {
      const size = this.rowsPerBlock * this.width * Float64Array.BYTES_PER_ELEMENT;
      requireMemory(size * (this.blocks.length + 1), 'the file', 'use a part of it');
      this.blocks.push(new Float64Array(new ResizableBuffer(size, { maxByteLength: size })));
    }
    this.blocks[this.blocks.length - 1].set(row, slot * this.width);
  }

  /** Moves the given columns into one row-major array, and leaves the store empty. */
  async take(columns: readonly number[]): Promise<Float64Array> {
    const values = allocate(Float64Array, this.rows * columns.length);
    let at = 0;
    for (const block of this.blocks.splice(0)) {
      for (let start = 0; start < block.length && at < values.length; start += this.width) {
        for (const column of columns) values[at++] = block[start + column];
      }
      // Shrinking frees a block at once, so the table is never in memory twice.
      (block.buffer as Resizable).resize(0);
      await new Promise(setImmediate);
    }
    return values;
  }
}
