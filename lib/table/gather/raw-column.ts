// One key's values, as a program or a file gives them, and the type that they turn out to have.
import { describe } from '../../base/errors';
import { isDate } from '../../base/guards';
import { isVector, plainValue } from '../cells/driver-values';
import { marksGap } from '../cells/missing';
import { MISSING } from '../columns';
import type { Room } from '../room';
import { CellStore, type Cells } from './cell-store';

/** What is wrong with a row's value. */
export interface Flaw {
  problem: string;
  row: number;
}

/** Plain data. A flaw is kept rather than thrown, since the column may never be used. */
export interface RawColumn extends Cells {
  name: string;
  /** Whether the numbers are times. */
  holdsDates: boolean;
  /** Above 0, `numbers` has so many for each row. */
  vectorSize: number;
  flaw: Flaw | null;
}

export class RawColumnBuilder {
  private readonly store: CellStore;
  private holdsDates: boolean | undefined;
  private flaw: Flaw | null = null;

  private readonly vectors: ArrayLike<number>[] = [];
  private vectorSize = 0;

  constructor(
    private readonly name: string,
    private readonly room: Room,
  ) {
    this.store = new CellStore(name, room);
  }

  set(row: number, given: unknown): void {
    const value = plainValue(given);
    if (value === null || value === undefined || value === '' || this.flaw) return;
    if (typeof value === 'number') this.setNumber(row, value, false);
    else if (typeof value === 'string') this.store.setText(row, value);
    else if (typeof value === 'boolean') this.store.setText(row, String(value));
    else if (isDate(value)) this.setNumber(row, value.getTime(), true);
    else if (isVector(value)) this.setVector(row, value);
    else {
      const problem =
        `a value must be a number, a text, a boolean, a date, a list of numbers or null, but it is ` +
        `${describe(value)}; give each of its parts a column, or ignore the column`;
      this.flaw = { problem, row };
    }
  }

  finish(rows: number): RawColumn {
    const { name, holdsDates = false, vectorSize } = this;
    const cells = this.store.finish(rows);
    if (vectorSize > 0) cells.numbers = this.packVectors(cells, rows);
    return { name, holdsDates, vectorSize, flaw: this.flaw, ...cells };
  }

  private packVectors({ numbers, codes, texts }: Cells, rows: number): Float64Array {
    const { vectorSize, room } = this;
    const stray = Math.max(
      numbers.findIndex(Number.isFinite),
      codes.findIndex((code) => code !== MISSING && !marksGap(texts[code])),
    );
    if (stray >= 0)
      this.flaw ??= {
        problem: 'the column has both lists and single values; give it one type',
        row: stray,
      };
    room.forFeatures(rows * vectorSize, 8);
    const packed = room.allocate(Float64Array, rows * vectorSize).fill(NaN);
    this.vectors.forEach((vector, row) => packed.set(vector, row * vectorSize));
    return packed;
  }

  private setVector(row: number, vector: ArrayLike<number>): void {
    let sound = 0;
    while (Number.isFinite(vector[sound])) sound++;
    if (sound === vector.length && sound === (this.vectorSize ||= sound))
      return void (this.vectors[row] = vector);
    const problem =
      sound < vector.length
        ? `a list must hold finite numbers, but it has ${describe(vector[sound])}; correct it, or ignore the column`
        : `the list has ${sound} numbers, but the first has ${this.vectorSize}; give them one length, or ignore the column`;
    this.flaw = { problem, row };
  }

  private setNumber(row: number, value: number, isTime: boolean): void {
    if (Number.isNaN(value)) return;
    if (!Number.isFinite(value)) this.flaw = { problem: `${value} is not a finite number`, row };
    else if (isTime === (this.holdsDates ??= isTime)) this.store.setNumber(row, value);
    else this.flaw = { problem: 'the column has both dates and numbers; give it one type', row };
  }
}

export const spellerOf = ({ holdsDates }: RawColumn): ((value: number) => string) =>
  holdsDates ? (time) => new Date(time).toISOString() : String;
