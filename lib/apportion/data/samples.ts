// Finds the samples that an option names.
import { describe, invalidOption } from '../../base/errors';
import { isDate } from '../../base/guards';
import { indices } from '../../base/order';
import { quote } from '../../base/wording';
import { rule } from '../../input/checks';
import { DAY_MS, formatDate, readIsoDate } from '../../table/cells/dates';
import { tidy } from '../../table/cells/spelling';
import type { Input } from './input';

export const sampleKey = rule<string | number | Date>(
  "a sample's name, date or position",
  (value) => typeof value === 'string' || Number.isInteger(value) || isDate(value),
);

/** A date with no time stands for all samples of that day. */
export function findSamples(
  { rowNames, dates, observed }: Pick<Input, 'rowNames' | 'dates' | 'observed'>,
  key: string | number | Date,
  path: string,
): number[] {
  const all = indices(observed.rows);
  let found = all.filter((row) =>
    typeof key === 'number'
      ? row === key
      : typeof key === 'string' && rowNames?.[row] === tidy(key),
  );
  if (found.length === 0 && dates && typeof key !== 'number') {
    const start = isDate(key) ? key.getTime() : /^\d{4}\D/.test(key) ? readIsoDate(key) : NaN;
    const length =
      start % DAY_MS === 0 && !String(isDate(key) ? '' : key).includes(':') ? DAY_MS : 1;
    found = all.filter((row) => dates[row] >= start && dates[row] < start + length);
  }
  if (found.length > 0) return found;
  const example = rowNames
    ? `they have names such as ${quote(rowNames[0])}`
    : `there are ${all.length}, with no names`;
  throw invalidOption(
    `${path} is ${isDate(key) ? formatDate(key.getTime()) : describe(key)}, which is no sample; ${example}`,
  );
}
