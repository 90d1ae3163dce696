import type { Dense, Features, Sparse } from '../../base/matrices';
import { inRanges, type Steps } from '../../base/steps';
import type { Table } from '../columns';
import type { Room } from '../room';
import { codingOf, modelColumnsOf, type ColumnCode, type ModelColumn } from './codes';
import type { Block, Put, Setting } from './coding';

/** With fewer entries than this share, sparse rows are the faster. */
const SPARSE_SHARE = 0.25;

type Placed = Pick<Block, 'entries' | 'write'> & { first: number };

/** Calls `put` for each entry that is not zero, by row and then by feature. */
function forEachEntry(blocks: readonly Placed[], rows: number, put: Put): Steps<void> {
  const visit = (begin: number, end: number): void => {
    for (let row = begin; row < end; row++)
      for (const block of blocks) block.write(row, block.first, put);
  };
  return inRanges(
    rows,
    visit,
    1 + blocks.reduce((sum, { entries }) => sum + entries, 0) / (rows || 1),
  );
}

function* toDenseRows(
  blocks: readonly Placed[],
  rows: number,
  columns: number,
  room: Room,
): Steps<Dense> {
  room.forFeatures(rows * columns, 8);
  const data = room.allocate(Float64Array, rows * columns);
  yield* forEachEntry(
    blocks,
    rows,
    (row, feature, value) => (data[row * columns + feature] = value),
  );
  return { rows, columns, data };
}

function* toSparseRows(
  blocks: readonly Placed[],
  rows: number,
  columns: number,
  room: Room,
): Steps<Sparse> {
  const rowStarts = new Int32Array(rows + 1);
  yield* forEachEntry(blocks, rows, (row) => rowStarts[row + 1]++);
  for (let row = 0; row < rows; row++) rowStarts[row + 1] += rowStarts[row];
  room.forFeatures(rowStarts[rows], 12);
  const values = room.allocate(Float64Array, rowStarts[rows]);
  const columnIndices = room.allocate(Int32Array, values.length);
  let count = 0;
  yield* forEachEntry(blocks, rows, (_, feature, value) => {
    values[count] = value;
    columnIndices[count++] = feature;
  });
  return { rows, columns, values, columnIndices, rowStarts };
}

/** Turns tables that have a column for each code, in their order, into features. */
export class Encoder {
  readonly columns: ModelColumn[];
  private readonly width: number;
  /** Only the codes decide it, so a row gets the same bits in any company. */
  private readonly isSparse: boolean;

  constructor(
    readonly codes: readonly ColumnCode[],
    private readonly room: Room,
  ) {
    this.columns = modelColumnsOf(codes);
    this.width = this.columns.reduce((sum, { features }) => sum + features.length, 0);
    const perRow = codes.reduce(
      (sum, code) => sum + codingOf(code.kind).perRow(code) + Number(code.marksGaps),
      0,
    );
    this.isSparse = perRow < SPARSE_SHARE * this.width;
  }

  *encode(
    { rows, columns }: Table,
    settingFor: (column: number) => Setting = () => ({ dialect: null }),
  ): Steps<Features> {
    const [blocks, gaps]: Placed[][] = [[], []];
    for (const [j, code] of this.codes.entries()) {
      const { features } = this.columns[j];
      if (features.length === 0) continue;
      const setting = settingFor(j);
      const { entries, write, isGap } = codingOf(code.kind).block(code, columns[j], setting);
      blocks.push({ entries, write, first: features[0] });
      if (code.marksGaps) {
        gaps.push({
          entries: rows,
          first: features[features.length - 1],
          write: (row, first, put) => void (isGap(row) && put(row, first, 1)),
        });
      } else if (setting.doubt) {
        for (let row = 0; row < rows; row++) if (isGap(row)) setting.doubt(row, 'absentColumn');
      }
      yield;
    }
    // A split may leave nothing to learn from. A feature of zeros lets it name the largest class.
    return yield* (this.isSparse ? toSparseRows : toDenseRows)(
      [...blocks, ...gaps],
      rows,
      this.width || 1,
      this.room,
    );
  }
}
