// How a delimited file encloses its cells, and the signs that a quote was not meant as one.
import { isValue, kindOf } from '../../table/cells/kinds';
import type { ReadOptions, Row } from '../request/types';

export interface Quoting {
  quote: '"' | "'" | false;
  escape?: '\\' | undefined;
}

/** The usual quote, unless whole cells stand in single ones, and none in double ones. */
export function findQuoting(start: string, { quote, escape, defaults }: ReadOptions): Quoting {
  const lines = start.split('\n', 50).filter(Boolean);
  const enclosing = (mark: string): number => {
    const cell = new RegExp(`(?:^|[,;|\\t ])${mark}[^${mark}]*${mark}(?:[,;|\\t ]|$)`);
    return lines.filter((line) => line.includes(mark) && cell.test(line)).length;
  };
  const isSingle = enclosing('"') === 0 && enclosing("'") >= 0.8 * lines.length;
  const usual = defaults?.quote === false && enclosing('"') === 0 ? false : '"';
  return {
    quote: quote ?? (isSingle ? "'" : usual),
    escape: escape ?? (start.includes('\\"') ? defaults?.escape : undefined),
  };
}

/** Whether a cell that spans lines is made of whole rows, which two stray quotes have enclosed. */
export function swallowsRows({ cells }: Row, delimiter: string): boolean {
  if (cells.length < 2 || !cells.some((cell) => cell.includes('\n'))) return false;
  const lines = cells
    .join(delimiter)
    .split('\n')
    .map((line) => line.split(delimiter));
  if (lines.some((line) => line.length !== cells.length)) return false;
  const numeric = lines[0].flatMap((cell, j) => (isValue(cell.trim()) ? [j] : []));
  if (numeric.length === 0) return lines.length > 3;
  return lines.every((line) => numeric.every((j) => kindOf(line[j].trim()) !== 'word'));
}
