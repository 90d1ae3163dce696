import { option, quote } from '../../base/wording';

export type DecimalMark = '.' | ',';

/** Every power of ten that a double holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
const WITH_COMMA = /^[-+]?(?:\d+(?:,\d+)?|,\d+)(?:[eE][-+]?\d+)?$/;
// Groups of three, or India's of two.
const GROUPED = {
  '.': /^[-+]?[1-9]\d{0,2}(?:(?:[, ']\d{3})+|(?:,\d{2})+,\d{3})(?:\.\d*)?$/,
  ',': /^[-+]?[1-9]\d{0,2}(?:[. ']\d{3})+(?:,\d+)?$/,
};

export function parsePlain(text: string): number {
  return PLAIN.test(text) ? Number(text) : NaN;
}

const EXACT_DIGITS = 15;

/**
 * The commonest kind of cell, read quickly: a sign, up to 15 digits and perhaps the mark. Anything
 * else is NaN. The digits and the power of ten are both exact, so their quotient is rounded right.
 */
export function parseShort(text: string, mark: DecimalMark | undefined): number {
  const first = text[0] === '-' ? 1 : 0;
  let [digits, count, decimals] = [0, 0, -1];
  for (let at = first; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) {
      digits = 10 * digits + digit;
      if (++count > EXACT_DIGITS) return NaN;
    } else if (text[at] === mark && decimals < 0) {
      decimals = text.length - 1 - at;
    } else {
      return NaN;
    }
  }
  if (count === 0) return NaN;
  return (first ? -digits : digits) / POWERS_OF_TEN[Math.max(decimals, 0)];
}

function toAscii(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[\u2212\u2010-\u2013]/g, '-')
    .replace(/\u2019/g, "'")
    .replace(/\s/g, ' ');
}

/** The number that a text spells with the given decimal mark, or NaN. */
export function parseNumber(cell: string, mark: DecimalMark): number {
  const text = toAscii(cell);
  if (text.endsWith('%')) {
    const percentage = text.slice(0, -1).trimEnd();
    // Moving the point in the text keeps 0.7% at exactly 0.007.
    return percentage.endsWith('%') ? NaN : parsePlain(`${parseNumber(percentage, mark)}e-2`);
  }
  if (mark === '.') {
    if (PLAIN.test(text)) return Number(text);
    return GROUPED['.'].test(text) ? Number(text.replace(/[, ']/g, '')) : NaN;
  }
  if (WITH_COMMA.test(text)) return Number(text.replace(',', '.'));
  return GROUPED[','].test(text) ? Number(text.replace(/[. ']/g, '').replace(',', '.')) : NaN;
}

export function parseEitherWay(text: string): number {
  const value = parseNumber(text, '.');
  return Number.isNaN(value) ? parseNumber(text, ',') : value;
}

/** The decimal mark that a text proves. `1,234` fits either, and `12` says nothing. */
export function markOf(text: string): DecimalMark | 'either' | undefined {
  if (!Number.isNaN(parseShort(text, '.'))) {
    if (!text.includes('.')) return undefined;
    return GROUPED[','].test(text) ? 'either' : '.';
  }
  const [point, comma] = [parseNumber(text, '.'), parseNumber(text, ',')];
  if (Object.is(point, comma)) return undefined;
  if (Number.isNaN(comma)) return '.';
  return Number.isNaN(point) ? ',' : 'either';
}

/** The one mark that all of the texts agree on, if there is one. */
export function provenMark(texts: Iterable<string>): DecimalMark | undefined {
  let proven: DecimalMark | undefined;
  for (const text of texts) {
    const mark = markOf(text);
    if (mark !== '.' && mark !== ',') continue;
    if (proven && proven !== mark) return undefined;
    proven = mark;
  }
  return proven;
}

export function describeAmbiguity(text: string): string {
  return (
    `${quote(text)} could be ${parseNumber(text, '.')} or ${parseNumber(text, ',')}; ` +
    `say whether the decimal mark is "." or "," with ${option('decimal')}`
  );
}

/** The finite number that a text spells, or NaN. With no mark, a point is tried first. */
export function numberIn(text: string, mark?: DecimalMark): number {
  const value = mark ? parseNumber(text.trim(), mark) : parseEitherWay(text.trim());
  return Number.isFinite(value) ? value : NaN;
}
