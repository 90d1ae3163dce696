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

/** A long cell is a view of its block of text, and keeping it would keep the whole file in memory. */
export function detached(cell: string): string {
  // Slicing a joined string first copies it into one piece.
  return cell.length > 12 ? ` ${cell}`.slice(1) : cell;
}

const TIDY = /^[!-~]+(?: [!-~]+){0,20}$/;

/** One spelling for a name or a label, however its accents and spaces were typed. */
export function tidy(text: string): string {
  return TIDY.test(text) ? text : text.normalize('NFC').replace(/\s+/g, ' ').trim();
}

/** The key under which two spellings of a column's name match. */
export function looseName(name: string): string {
  // Upper case, because it also folds ß into SS.
  return tidy(name.normalize('NFKC')).toUpperCase();
}

/** The same for a label or an analyte in a cell, which may also be typed with a full stop. */
export const looseLabel = (label: string): string => looseName(label).replace(/\.$/, '');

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
