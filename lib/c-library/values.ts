import { messageOf, type GensvmPcpError } from '../base/errors';
import { oneOf, type Check } from '../input/checks';
import type { Reading } from '../read/request/reading';

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** The library numbers them from 1. */
export const WEIGHTS = ['unit', 'group'] as const;

export const weightsByNumber: Check<(typeof WEIGHTS)[number]> = (value, name) =>
  WEIGHTS[oneOf([1, 2])(value, name) - 1];

export function faultOn(reading: Reading, line: number, problem: string): GensvmPcpError {
  return reading.fileError(`has a fault on line ${line}: ${problem}`);
}

/** Checks one word of a line, as a number if it is one. */
export function readWord<T>(
  check: Check<T>,
  word: string,
  { name, line, reading }: { name: string; line: number; reading: Reading },
): T {
  try {
    return check(DECIMAL.test(word) ? Number(word) : word, name);
  } catch (error) {
    throw faultOn(reading, line, messageOf(error));
  }
}
