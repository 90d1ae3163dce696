// Pairs the cells of a column with what a model learnt of it: exactly first, and then by their meaning.
import { describe, invalidData } from '../../base/errors';
import { orderOf, timeIn, type DateOrder } from '../cells/dates';
import { BOOLEAN, truthIn } from '../cells/kinds';
import { isUsuallyMissing, marksGap } from '../cells/missing';
import { numberIn, provenMark } from '../cells/numbers';
import { spellingKey, tidy } from '../cells/spelling';
import { asLevels, hasLevels, MISSING, valueAt, type TableColumn } from '../columns';

/** What `codesAmong` gives for a value that is none of the levels. */
export const UNSEEN = -2;

type Finder = (text: string) => number | undefined;

function meaningOf(text: string, areTruths: boolean): string | number {
  const tidied = tidy(text);
  const truth = areTruths || BOOLEAN.test(tidied) ? truthIn(tidied) : undefined;
  if (truth !== undefined) return Number(truth);
  if (!/^[-+.,\d]/.test(tidied)) return spellingKey(tidied);
  const [number, time] = [numberIn(tidied, '.'), timeIn(tidied, 'dmy')];
  return !Number.isNaN(number) ? number : Number.isNaN(time) ? spellingKey(tidied) : `@${time}`;
}

const finders = new WeakMap<readonly string[], Finder>();

/** Finds a level however it is typed: 1.5 finds '1.50', 'Yes ' finds 'yes', and `true` finds 't'. */
export function levelFinder(levels: readonly string[]): Finder {
  const known = finders.get(levels);
  if (known) return known;
  const areTruths = levels.every(
    (level) => truthIn(tidy(level)) !== undefined || isUsuallyMissing(level),
  );
  const exact = new Map(levels.map((level, i) => [level, i]));
  const tidied = new Map(levels.map((level, i) => [tidy(level), i]));
  const byMeaning = new Map(levels.map((level, i) => [meaningOf(level, areTruths), i]));
  const find: Finder = (text) =>
    exact.get(text) ??
    tidied.get(tidy(text)) ??
    (marksGap(text.trim()) ? undefined : byMeaning.get(meaningOf(text, areTruths)));
  finders.set(levels, find);
  return find;
}

/** Each row's position among a model's `levels`, or MISSING or UNSEEN. */
export function codesAmong(column: TableColumn, levels: readonly string[]): Int32Array {
  const [own, find] = [asLevels(column), levelFinder(levels)];
  const positions = own.levels.map(
    (level) => find(level) ?? (marksGap(level.trim()) ? MISSING : UNSEEN),
  );
  return own.codes.map((code) => (code === MISSING ? MISSING : positions[code]));
}

interface NumberRules {
  /** Whether yes and no are 1 and 0, as true and false always are. */
  takesTruths?: boolean;
  dateOrder?: DateOrder | undefined;
  /** Whether the word in this row is a gap. Otherwise it is an error. */
  onWord(row: number): boolean;
}

/** The column as the numbers that a model expects of it. */
export function numbersIn(
  column: TableColumn,
  { takesTruths, dateOrder, onWord }: NumberRules,
): Float64Array {
  const refuse = (row: number): Error =>
    invalidData(
      `column ${describe(column.name)} of x must hold numbers, as it did in training, but row ${row} is ${describe(valueAt(column, row))}`,
    );
  if (column.type === 'vector') throw refuse(0);
  if (!hasLevels(column)) return column.values;
  const texts = column.levels.map((level) => level.trim());
  const [mark, order] = [provenMark(texts) ?? '.', orderOf(texts) ?? dateOrder];
  const numbers = texts.map((text) => {
    const truth = takesTruths || BOOLEAN.test(text) ? truthIn(text) : undefined;
    if (truth !== undefined) return Number(truth);
    const number = numberIn(text, mark);
    return Number.isNaN(number) && order ? timeIn(text, order) : number;
  });
  return Float64Array.from(column.codes, (code, row) => {
    if (code === MISSING) return NaN;
    if (!Number.isNaN(numbers[code]) || isUsuallyMissing(texts[code])) return numbers[code];
    if (onWord(row)) return NaN;
    throw refuse(row);
  });
}
