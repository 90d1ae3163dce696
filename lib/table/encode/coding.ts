// What every kind of column must be able to do. Saved models hold the codes, so they are a stored format.
import type { Steps } from '../../base/steps';
import { MISSING, type TableColumn } from '../columns';
import type { Dialect } from '../dialect';

export interface Code {
  name: string;
  /** Whether a missing value has an indicator. Those follow all other features. */
  marksGaps: boolean;
}

export type Put = (row: number, feature: number, value: number) => void;

/** The features of one column, for all rows. */
export interface Block {
  /** About the work of writing all rows, counted in entries. */
  entries: number;
  /** Calls `put` for each entry of a row that is not zero, in order. `first` is the block's first feature. */
  write(row: number, first: number, put: Put): void;
  isGap(row: number): boolean;
}

export type Problem = 'unknownLevel' | 'absentColumn' | 'outOfRange' | 'notANumber';

/** What the rows that a model is asked about are read with, beside their codes. */
export interface Setting {
  dialect: Dialect | null;
  /** Of the column's first feature in the training rows, if that is known. */
  range?: readonly [low: number, high: number] | undefined;
  doubt?: ((row: number, problem: Problem) => void) | undefined;
  /** Whether a word among numbers is a doubt, and no error. */
  isLenient?: boolean;
}

export interface Coding<C extends Code, Column extends TableColumn> {
  /** Looks at `rows` alone. Null if they give nothing to learn from. */
  learn(column: Column, rows: Int32Array): Steps<C | null>;
  names(code: C): string[];
  /** About how many of those features a row has. */
  perRow(code: C): number;
  /** Takes a column of any type, as a few new rows may seem to have another. */
  block(code: C, column: TableColumn, setting: Setting): Block;
}

/** A block of features of which a row has at most one: the one at its code, unless that is negative. */
export function indicatorBlock(codes: Int32Array): Block {
  return {
    entries: codes.length,
    write: (row, first, put) => void (codes[row] >= 0 && put(row, first + codes[row], 1)),
    isGap: (row) => codes[row] === MISSING,
  };
}
