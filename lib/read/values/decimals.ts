// Decimal digits to the nearest double, as Number() gives it, without making a string.
import { POWERS_OF_TEN } from '../../table/cells/numbers';

const [PLUS, MINUS, ZERO, LETTER_E, LOWER_CASE] = [43, 45, 48, 101, 32];
const SPLITTER = 2 ** 27 + 1;
const MAX_TAIL_DIGITS = 7;

/** What rounding took from `a * b`, exactly (Dekker). */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** (head × shift + tail) / divisor, in twice the precision. NaN if that is too near a tie. */
function divideLong(head: number, shift: number, tail: number, divisor: number): number {
  const high = head * shift;
  const low = productError(head, shift) + tail;
  const quotient = high / divisor;
  const remainder = high - quotient * divisor - productError(quotient, divisor) + low;
  const correction = remainder / divisor;
  // The correction is at most 1e-14 of the quotient, and is itself right to 1e-15.
  const doubt = quotient * 1e-28;
  const value = quotient + (correction + doubt);
  return value === quotient + (correction - doubt) ? value : NaN;
}

/** The digits of `head`, which has up to 15, and then of `tail`, times ten to `power`; or NaN. */
export function joinDigits(head: number, tail: number, tailDigits: number, power: number): number {
  if (!(Math.abs(power) < POWERS_OF_TEN.length) || tailDigits > MAX_TAIL_DIGITS) return NaN;
  if (tailDigits === 0) {
    return power < 0 ? head / POWERS_OF_TEN[-power] : head * POWERS_OF_TEN[power];
  }
  return power > 0 ? NaN : divideLong(head, POWERS_OF_TEN[tailDigits], tail, POWERS_OF_TEN[-power]);
}

function readExponent(codes: Uint16Array, start: number, end: number): number {
  let at = codes[start] === MINUS || codes[start] === PLUS ? start + 1 : start;
  let exponent = at < end ? 0 : NaN;
  for (; at < end; at++) {
    const digit = codes[at] - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    exponent = 10 * exponent + digit;
  }
  return codes[start] === MINUS ? -exponent : exponent;
}

/**
 * The unsigned number from `start` to `end`, which may have an exponent and up to 22 digits.
 * NaN means that it is no number, or that it takes Number() to tell.
 */
export function readDecimal(codes: Uint16Array, start: number, end: number, mark: number): number {
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  let markAt = -1;
  let at = start;
  for (; at < end; at++) {
    const digit = codes[at] - ZERO;
    if (digit < 0 || digit > 9) {
      if (codes[at] !== mark || markAt >= 0) break;
      markAt = at;
    } else if (head < 1e14) {
      head = 10 * head + digit;
    } else {
      tail = 10 * tail + digit;
      tailDigits++;
    }
  }
  let power = markAt < 0 ? 0 : markAt + 1 - at;
  if (at < end) {
    if ((codes[at] | LOWER_CASE) !== LETTER_E) return NaN;
    power += readExponent(codes, at + 1, end);
  }
  return joinDigits(head, tail, tailDigits, power);
}
