// One key's values, as a program or a file gives them, and the type that they turn out to have.
import { types } from 'node:util';
import { describe } from '../../base/errors';
import { CellStore, isCode, toLevels, toNumbers, wordsAreStray, type Cells } from './cells';
import { meansNoNumber, numberIn, timeIn, type TableColumn } from './columns';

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
  flaw: Flaw | null;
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

export class RawColumnBuilder {
  private readonly store: CellStore;
  private holdsDates: boolean | undefined;
  private flaw: Flaw | null = null;

  constructor(private readonly name: string) {
    this.store = new CellStore(name);
  }

  set(row: number, given: unknown): void {
    const value = unwrap(given);
    if (value === null || value === undefined || value === '' || this.flaw) return;
    if (typeof value === 'number') this.setNumber(row, value, false);
    else if (typeof value === 'string') this.store.setText(row, value);
    else if (typeof value === 'boolean') this.store.setText(row, String(value));
    else if (types.isDate(value)) this.setNumber(row, value.getTime(), true);
    else {
      const problem =
        `a value must be a number, a text, a boolean, a date or null, but it is ` +
        `${describe(value)}; give each of its parts a column, or ignore the column`;
      this.flaw = { problem, row };
    }
  }

  finish(rows: number): RawColumn {
    const { name, holdsDates = false, flaw } = this;
    return { name, holdsDates, flaw, ...this.store.finish(rows) };
  }

  private setNumber(row: number, value: number, isDate: boolean): void {
    if (Number.isNaN(value)) return;
    if (!Number.isFinite(value)) this.flaw = { problem: `${value} is not a finite number`, row };
    else if (isDate === (this.holdsDates ??= isDate)) this.store.setNumber(row, value);
    else this.flaw = { problem: 'the column has both dates and numbers; give it one type', row };
  }
}

export const spellerOf = ({ holdsDates }: RawColumn): ((value: number) => string) =>
  holdsDates ? (time) => new Date(time).toISOString() : String;

/** Texts that all spell numbers are numbers. A word among measurements is a flaw. */
export function typeColumn(
  raw: RawColumn,
  rows: number,
  isCategorical: boolean,
): TableColumn | Flaw {
  const { name, texts, codes, holdsDates, flaw } = raw;
  if (flaw) return flaw;
  const spelt = texts.map(holdsDates ? timeIn : numberIn);
  const isWord = texts.map((text, i) => Number.isNaN(spelt[i]) && !meansNoNumber(text));
  const areCodes = texts.some(isCode) && !spelt.some((value) => value % 1);
  const onlyWords = raw.numbers.length === 0 && isWord.includes(true) && spelt.every(Number.isNaN);
  if (isCategorical || areCodes || onlyWords) return toLevels(name, raw, rows, spellerOf(raw));

  const values = toNumbers({ ...raw, numbers: raw.numbers.slice() }, rows, spelt);
  const words = codes.reduce((count, code) => count + Number(isWord[code] === true), 0);
  if (words === 0) return { name, type: holdsDates ? 'date' : 'number', values };
  if (!holdsDates && !wordsAreStray(values, words)) return toLevels(name, raw, rows);
  const row = codes.findIndex((code) => isWord[code]);
  const problem =
    `${describe(texts[codes[row]])} is not a ${holdsDates ? 'date' : 'number'}, as other values ` +
    'are; correct it, list the column in categorical, or leave it out';
  return { problem, row };
}
