// The type of a column: the strictest whose parser reads all of its cells, in a file or in records.
import { describe } from '../../base/errors';
import { atOnce, mapped, type Steps } from '../../base/steps';
import { orderOf, timeIn, type DateOrder } from '../cells/dates';
import { isCode, kindOf, spellsOneNumberTwice, vectorIn } from '../cells/kinds';
import { isUsuallyMissing } from '../cells/missing';
import { numberIn, provenMark } from '../cells/numbers';
import { hasLevels, type NumberColumn, type TableColumn } from '../columns';
import { toLevels, toNumbers, wordsAreStray, type Cells } from './cell-store';
import { spellerOf, type Flaw, type RawColumn } from './raw-column';

/** A column of texts alone as dates or as vectors, if all of them are that. */
export function* typeTexts(
  name: string,
  cells: Cells,
  rows: number,
  dateOrder?: DateOrder,
): Steps<TableColumn | undefined> {
  const texts = yield* mapped(cells.texts, (text) =>
    isUsuallyMissing(text.trim()) ? '' : text.trim(),
  );
  const first = texts.find(Boolean);
  if (first === undefined || cells.numbers.some(Number.isFinite)) return undefined;
  const size = vectorIn(first)?.length;
  if (size) {
    const vectors = yield* mapped(texts, vectorIn);
    if (vectors.some((vector, i) => texts[i] && vector?.length !== size)) return undefined;
    const values = new Float64Array(rows * size).fill(NaN);
    cells.codes.forEach((code, row) => values.set(vectors[code] ?? [], row * size));
    return { name, type: 'vector', size, values };
  }
  const order = kindOf(first) === 'date' && (dateOrder ?? orderOf(texts));
  if (!order) return undefined;
  const times = yield* mapped(texts, (text) => timeIn(text, order));
  if (times.some((time, i) => texts[i] && Number.isNaN(time))) return undefined;
  return { name, type: 'date', values: toNumbers(cells, rows, times) };
}

/** Texts that all spell numbers are numbers. A word among measurements is a flaw. */
export function* typeColumn(
  raw: RawColumn,
  rows: number,
  isCategorical: boolean,
  areIds?: (name: string, values: Float64Array) => boolean,
): Steps<TableColumn | Flaw> {
  const { name, texts, codes, holdsDates, vectorSize, flaw } = raw;
  if (flaw) return flaw;
  if (vectorSize > 0) return { name, type: 'vector', size: vectorSize, values: raw.numbers };
  if (isCategorical) return yield* toLevels(name, raw, rows, spellerOf(raw));
  const trimmed = texts.map((text) => text.trim());
  const mark = provenMark(trimmed.slice(0, 1000)) ?? '.';
  const spelt = trimmed.map((text) => (holdsDates ? timeIn(text) : numberIn(text, mark)));
  const isWord = trimmed.map((text, i) => Number.isNaN(spelt[i]) && !isUsuallyMissing(text));
  const onlyWords = raw.numbers.length === 0 && isWord.includes(true) && spelt.every(Number.isNaN);
  if (onlyWords) {
    // Dates that are given as texts stay levels, unless a caller asks for their calendar.
    const typed = yield* typeTexts(name, raw, rows);
    return typed?.type === 'vector' ? typed : yield* toLevels(name, raw, rows);
  }
  const areCodes =
    (texts.some(isCode) && !spelt.some((value) => value % 1)) ||
    (3 * texts.length <= rows && spellsOneNumberTwice(trimmed));
  if (areCodes) return yield* toLevels(name, raw, rows, spellerOf(raw));
  const values = toNumbers({ ...raw, numbers: raw.numbers.slice() }, rows, spelt);
  const words = codes.reduce((count, code) => count + Number(isWord[code] === true), 0);
  if (words === 0) return { name, type: holdsDates ? 'date' : 'number', values };
  if (!holdsDates && (!wordsAreStray(values, words) || areIds?.(name, values)))
    return yield* toLevels(name, raw, rows);
  const row = codes.findIndex((code) => isWord[code]);
  const problem =
    `${describe(texts[codes[row]])} is not a ${holdsDates ? 'date' : 'number'}, as other values ` +
    'are; correct it, list the column in categorical, or leave it out';
  return { problem, row };
}

/** The column, if it holds dates or their texts, as dates. */
export function asDates(column: TableColumn): NumberColumn | undefined {
  const cells = hasLevels(column) && {
    numbers: new Float64Array(0),
    codes: column.codes,
    texts: column.levels,
  };
  const typed = cells ? atOnce(typeTexts(column.name, cells, cells.codes.length)) : column;
  return typed?.type === 'date' ? typed : undefined;
}
