import { types } from 'node:util';
import { describe } from '../../base/errors';
import { requireWithin } from '../../machine/limits';
import { compareLabels } from '../labels';
import { meansNoNumber, MISSING, numberIn, type LevelColumn, type TableColumn } from './columns';

/** Makes the error for a problem in one row of the column. */
export type Complaint = (problem: string, row: number) => Error;

/** A Map holds no more than 2²⁴ keys. */
const MAX_LEVELS = 1e7;
/** No more different whole numbers than this, beside a word, are grades such as 2, 3, 4, 5more. */
const MAX_GRADES = 12;

/** 007 is a code, and a number would lose the last digits of a long one. */
const isCode = (text: string): boolean => /^\s*(?:0\d+|\d{16,})\s*$/.test(text);

/** Whether a column that has some words is still one of measurements, so that they are mistakes. */
export function wordsAreStray(numbers: readonly number[], words: number): boolean {
  if (numbers.length < words) return false;
  if (numbers.some((value) => !Number.isInteger(value))) return true;
  return numbers.length >= 9 * words && new Set(numbers).size > MAX_GRADES;
}

/** Drivers give decimals, object IDs and times as objects that know their own JSON. */
function unwrap(value: unknown): unknown {
  if (typeof value === 'bigint') {
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  }
  if (typeof value !== 'object' || value === null || types.isDate(value)) return value;
  const { toJSON } = value as { toJSON?: unknown };
  const json: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
  return typeof json === 'object' ? value : json;
}

function grown<A extends Float64Array | Int32Array>(array: A, length: number, filler: number): A {
  const larger = new (array.constructor as new (length: number) => A)(length);
  larger.fill(filler, array.length).set(array.subarray(0, length));
  return larger;
}

/** Collects one column's values. Its type is known only once all have been seen. */
export class ColumnBuilder {
  private numbers = new Float64Array(0);
  private codes = new Int32Array(0);
  private readonly levels = new Map<string, number>();
  private readonly firstRow: { number?: number; date?: number } = {};

  /** With `isCategorical`, every value is a level, whatever its type. */
  constructor(
    private readonly name: string,
    private readonly complain: Complaint,
    private readonly isCategorical = false,
  ) {}

  /** A row that is never set is missing. */
  set(row: number, given: unknown): void {
    const value = unwrap(given);
    if (value === null || value === undefined || value === '') return;
    if (typeof value === 'number') this.setNumber(row, value, 'number');
    else if (typeof value === 'string') this.setLevel(row, value);
    else if (typeof value === 'boolean') this.setLevel(row, String(value));
    else if (types.isDate(value)) this.setNumber(row, value.getTime(), 'date');
    else {
      const problem = `a value must be a number, a string, a boolean, a Date or null, but it is`;
      const advice = 'give each of its parts a column, or leave the column out';
      throw this.complain(`${problem} ${describe(value)}; ${advice}`, row);
    }
  }

  finish(rows: number): TableColumn {
    const { name, firstRow } = this;
    this.numbers = grown(this.numbers, rows, NaN);
    if (firstRow.date !== undefined && firstRow.number !== undefined) {
      const row = Math.max(firstRow.date, firstRow.number);
      throw this.complain('the column has both dates and numbers; give it one type', row);
    }
    const type = firstRow.date === undefined ? 'number' : 'date';
    if (this.levels.size === 0 && !this.isCategorical) return { name, type, values: this.numbers };
    this.codes = grown(this.codes, rows, MISSING);
    if (this.isCategorical || !this.holdsNumbers()) return this.toLevels(rows);
    const spelt = [...this.levels.keys()].map(numberIn);
    const values = this.numbers.map((value, row) => spelt[this.codes[row]] ?? value);
    return { name, type, values };
  }

  private setNumber(row: number, value: number, type: 'number' | 'date'): void {
    if (Number.isNaN(value)) return;
    if (!Number.isFinite(value)) throw this.complain(`${value} is not a finite number`, row);
    if (this.isCategorical) {
      return this.setLevel(row, type === 'date' ? new Date(value).toISOString() : String(value));
    }
    if (row >= this.numbers.length) this.numbers = grown(this.numbers, 2 * row + 1, NaN);
    this.numbers[row] = value;
    this.firstRow[type] ??= row;
  }

  private setLevel(row: number, level: string): void {
    let code = this.levels.get(level);
    if (code === undefined) {
      const what = `different texts in column ${describe(this.name)}`;
      requireWithin(MAX_LEVELS, this.levels.size, what, 'leave it out');
      this.levels.set(level, (code = this.levels.size));
    }
    if (row >= this.codes.length) this.codes = grown(this.codes, 2 * row + 1, MISSING);
    this.codes[row] = code;
  }

  /** Whether the texts all spell numbers or gaps. A word among measurements is an error. */
  private holdsNumbers(): boolean {
    const texts = [...this.levels.keys()];
    const isDate = this.firstRow.date !== undefined;
    const spelt = texts.map((text) => (isDate ? NaN : numberIn(text)));
    const isWord = texts.map((text, i) => Number.isNaN(spelt[i]) && !meansNoNumber(text));
    if (!isWord.includes(true)) return !texts.some(isCode) || spelt.some((value) => value % 1);

    const numbers: number[] = [];
    let words = 0;
    this.codes.forEach((code, row) => {
      const value = spelt[code] ?? this.numbers[row];
      if (isWord[code]) words++;
      else if (!Number.isNaN(value)) numbers.push(value);
    });
    if (!isDate && !wordsAreStray(numbers, words)) return false;
    const row = this.codes.findIndex((code) => isWord[code]);
    throw this.complain(
      `${describe(texts[this.codes[row]])} is not a ${isDate ? 'date' : 'number'}, as other ` +
        'values are; correct it, list the column in categorical, or leave it out',
      row,
    );
  }

  private toLevels(rows: number): LevelColumn {
    for (let row = 0; row < rows; row++) {
      if (!Number.isNaN(this.numbers[row])) this.setLevel(row, String(this.numbers[row]));
    }
    return sortedLevels(this.name, [...this.levels.keys()], this.codes);
  }
}

/** Puts levels in one order, whatever that of the rows, and merges equal ones. Takes over `codes`. */
export function sortedLevels(name: string, texts: string[], codes: Int32Array): LevelColumn {
  const levels = [...new Set(texts)].sort(compareLabels);
  const positions = new Map(levels.map((level, i) => [level, i]));
  const moved = texts.map((text) => positions.get(text) ?? MISSING);
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] !== MISSING) codes[row] = moved[codes[row]];
  }
  const isBoolean = levels.length > 0 && levels.every((level) => /^(?:true|false)$/.test(level));
  return { name, type: isBoolean ? 'boolean' : 'text', levels, codes };
}
