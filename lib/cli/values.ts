// Parsers for the values of flags.
import { InvalidArgumentError } from 'commander';
import { invalidOption } from '../base/errors';
import { LIMITS } from '../machine/limits';
import { parsePlain } from '../table/cells/numbers';

export type Value = number | boolean | string;
export type Axes = Record<string, Value[]>;

/** Also reads a power, as in 2^-8. */
function toNumber(text: string): number {
  const [base, exponent = '1', ...rest] = text.split('^');
  return rest.length > 0 ? NaN : parsePlain(base) ** parsePlain(exponent);
}

export function number(text: string): number {
  const value = toNumber(text);
  if (Number.isFinite(value)) return value;
  throw new InvalidArgumentError('It must be a number, such as 0.05.');
}

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    const value = toNumber(text);
    if (Number.isInteger(value) && value >= least) return value;
    const range = Number.isFinite(least) ? ` of at least ${least}` : '';
    throw new InvalidArgumentError(`It must be a whole number${range}.`);
  };
}

/** For a flag that takes several words, with commas between them or by being repeated. */
export function words(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((word) => word.trim())];
}

function toValues(text: string): Value[] {
  const range = /^(\d+):(\d+)$/.exec(text);
  if (range) {
    const [first, length] = [Number(range[1]), Number(range[2]) - Number(range[1]) + 1];
    if (length > 0 && length <= LIMITS.settings) return Array.from({ length }, (_, i) => first + i);
  }
  if (/^(?:true|false)$/i.test(text)) return [text.toLowerCase() === 'true'];
  return [Number.isNaN(toNumber(text)) ? text : toNumber(text)];
}

/** For `--param lambda=1e-4,1e-2`, which may be repeated for other names. */
export function axes(text: string, earlier: Axes = {}): Axes {
  const [, name, list = ''] = /^\s*([^=]*[^=\s])\s*=(.*)$/.exec(text) ?? [];
  const items = words(list);
  if (!name || items.includes('') || list.includes('=')) {
    throw new InvalidArgumentError(
      'Write it as name=value or name=value,value, and repeat the flag for another name.',
    );
  }
  if (Object.hasOwn(earlier, name)) {
    throw new InvalidArgumentError(`${name} is given twice; put commas between its values.`);
  }
  return { ...earlier, [name]: items.flatMap(toValues) };
}

/** The one value of each name. `advice` says what takes several. */
export function singleValues(given: Axes | undefined, advice: string): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(given ?? {}).map(([name, values]) => {
      if (values.length === 1) return [name, values[0]];
      throw invalidOption(
        `${name} must have one value here, but it has ${values.length}; ${advice}`,
      );
    }),
  );
}

/** For `--lod 0.05` and `--lod Pb=0.05,As=0.1`. */
export function limits(
  text: string,
  earlier?: number | Record<string, number>,
): number | Record<string, number> {
  const isByColumn = text.includes('=');
  if (typeof earlier === 'number' || (earlier && !isByColumn)) {
    throw new InvalidArgumentError('Give one limit for all columns, or limits by column name.');
  }
  if (!isByColumn) return number(text);
  const entries = words(text).map((pair) => {
    const at = pair.lastIndexOf('=');
    if (at < 1) throw new InvalidArgumentError('Write it as column=limit,column=limit.');
    return [pair.slice(0, at).trim(), number(pair.slice(at + 1).trim())];
  });
  return { ...earlier, ...Object.fromEntries(entries) };
}
