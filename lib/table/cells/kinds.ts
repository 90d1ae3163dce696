import { isUsuallyMissing } from './missing';
import { parseEitherWay, parseShort } from './numbers';

export type CellKind = 'blank' | 'missing' | 'value' | 'date' | 'word';

/** `#DIV/0!` and its like, in any language's Excel, and LibreOffice's `Err:502`. */
export const SPREADSHEET_ERROR = /^(?:#[¡¿]?\p{Lu}[\p{Lu}/0]+[!?]|#N\/?[VDB]|#Н\/Д|Err:5\d\d)$/u;
/** A measurement below a limit of detection that the cell does not give. */
export const NOT_DETECTED = /^(?:[<≤]\s*(?:LO[DQR]|LLO[DQ]|M?DL|RL)|N\.?D\.?|BDL|BLO?[DQ])$/i;
export const BELOW_LIMIT = /^(?:<=?|≤|＜)\s*/;
export const INFINITE = /^[-+−]?(?:inf(?:inity)?|∞)$/i;
export const BOOLEAN = /^(?:true|false)$/i;

const MONTH = '(?:jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\\.?';
const TIME = '\\d{1,2}:\\d{2}(?::\\d{2}(?:[.,]\\d+)?)?(?: ?[ap]m)?(?: ?(?:Z|UTC|GMT|[-+][\\d:]+))?';
const DAY = [
  '\\d{4}[-/]\\d{1,2}(?:[-/]\\d{1,2})?',
  '\\d{4}\\.\\d{1,2}\\.\\d{1,2}',
  '\\d{1,2}[-/.]\\d{1,2}[-/.](?:\\d{4}|\\d{2})',
  '\\d{1,2}/\\d{4}',
  `(?:\\d{1,2}\\.?[- ]?)?${MONTH}[- ]?\\d{2,4}`,
  `${MONTH} \\d{1,2},? \\d{4}`,
  '\\d{4}年\\d{1,2}月\\d{1,2}日',
].join('|');
const DATE = new RegExp(`^(?:(?:${DAY})(?:,?[T ]${TIME})?|${TIME})$`, 'i');

export const withoutLimitSign = (cell: string): string => cell.replace(BELOW_LIMIT, '');

/** Whether a trimmed cell belongs in a column of numbers, and is not missing. */
export function isValue(text: string): boolean {
  if (!Number.isNaN(parseEitherWay(withoutLimitSign(text)))) return true;
  // Nd is neodymium, a column's name.
  return (NOT_DETECTED.test(text) && text !== 'Nd') || INFINITE.test(text) || BOOLEAN.test(text);
}

export function kindOf(text: string, isMissing = isUsuallyMissing): CellKind {
  if (text === '') return 'blank';
  if (isMissing(text)) return 'missing';
  if (!Number.isNaN(parseShort(text, '.'))) return 'value';
  if (SPREADSHEET_ERROR.test(text)) return 'missing';
  if (isValue(text)) return 'value';
  return DATE.test(text) ? 'date' : 'word';
}

export function isBlank(cells: readonly string[]): boolean {
  return cells.every((cell) => cell.trim() === '');
}

export function mostCommon<T>(items: readonly T[]): T {
  const counts = new Map<T, number>();
  let best = items[0];
  for (const item of items) {
    const count = (counts.get(item) ?? 0) + 1;
    counts.set(item, count);
    if (count > (counts.get(best) ?? 0)) best = item;
  }
  return best;
}

/** 007 is a code, and a number would lose the last digits of a long one. */
export const isCode = (text: string): boolean => /^\s*(?:0\d+|\d{16,})\s*$/.test(text);

/** No more different numbers than this, beside a word, are grades such as 2, 3, 4, 5more. */
export const MAX_GRADES = 12;

/** Whether 2.1 and 2.10 both occur among a few texts, which are then codes as those of chapters are. */
export function spellsOneNumberTwice(distinct: readonly string[]): boolean {
  const isPadded = (text: string): boolean =>
    /\.\d*[1-9]0$/.test(text) && distinct.includes(text.slice(0, -1));
  return distinct.length <= 2 * MAX_GRADES && distinct.some(isPadded);
}

/** Whether a cell says yes or no, if it says either. */
export function truthIn(text: string): boolean | undefined {
  if (/^(?:1(?:[.,]0+)?|true|t|yes|y)$/i.test(text)) return true;
  return /^(?:0(?:[.,]0+)?|false|f|no|n)$/i.test(text) ? false : undefined;
}

/** The numbers of pgvector's `[0.1,0.2]`, or of PostgreSQL's `{0.1,0.2}`. */
export function vectorIn(text: string): number[] | undefined {
  if (!/^[[{][-+\d.eE\s]+,[-+\d.,eE\s]+[\]}]$/.test(text)) return undefined;
  const numbers = text.slice(1, -1).split(',').map(parseFloat);
  return numbers.every(Number.isFinite) ? numbers : undefined;
}

export type ColumnKind = 'empty' | 'number' | 'date' | 'text';

export function commonKind(kinds: readonly CellKind[]): ColumnKind {
  const counts = { blank: 0, missing: 0, value: 0, date: 0, word: 0 };
  for (const kind of kinds) counts[kind]++;
  if (counts.blank === kinds.length) return 'empty';
  if (counts.value >= counts.word + counts.date) return 'number';
  return counts.date >= counts.word ? 'date' : 'text';
}
