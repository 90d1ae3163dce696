import type { CellKind } from '../../table/cells/kinds';
import type { Row } from '../request/types';

const GAP = '[\\s_.-]*';
const WHOSE = `(?:(?:method|lower|lab(?:oratory)?|minimum|instrument|practical|reporting|sample)${GAP}){0,2}`;
const OF_WHAT = '(?:det(?:ect(?:ion)?)?|report(?:ing)?|quant[a-z]*)';
/** The pattern of what labs call a limit of detection or of quantification. */
export const LIMIT_NAME = [
  'L?LO[DQR]s?|L\\.O\\.[DQ]\\.?|[MIRE]?DLs?|M?RL|[PEM]QL|LLD|NWG|(?:nachweis|bestimmungs)grenze',
  'l[ií]mite d[ei] (?:d[eé]tec[ctç]\\S+|[cq]uantifica\\S+|rilevabilità)|detectielimiet',
  `${WHOSE}(?:${OF_WHAT}${GAP}(?:lim(?:it|\\.)?|level)s?|limits?${GAP}of${GAP}${OF_WHAT})`,
].join('|');
const AFTER_NAME =
  '\\s*[([].*[)\\]]|[,\\s_]+(?:in\\s)?(?:\\S+/\\S+|[mnpuµμ]g_\\w+|pp[mbt]|%|values?)';
export const LIMITS = new RegExp(`^(?:${LIMIT_NAME}|[BN]G|L[DQ])(?:${AFTER_NAME})?\\**:?$`, 'i');

/** A row that gives each column's limit of detection, or of quantification. */
export interface LimitRow extends Row {
  name: string;
}

/** Moves the rows of limits out of a sample, wherever they stand: above the header, too. */
export function takeLimitRows(rows: Row[], kindOf: (text: string) => CellKind): LimitRow[] {
  const found = rows.flatMap((row) => {
    const { cells } = row;
    const column = [cells.findIndex(Boolean), cells.length - 1].find((j) =>
      LIMITS.test(cells[j] ?? ''),
    );
    if (column === undefined) return [];
    const name = cells[column];
    const kinds = cells.toSpliced(column, 1).map(kindOf);
    const others = rows.filter((other) => other !== row).map((other) => other.cells[column] ?? '');
    // In the last column it could be a flag, unless that column names every row.
    const isFlag =
      cells.slice(0, column).some(Boolean) &&
      (others.includes('') || kinds.includes('word') || kinds.includes('date'));
    // A word on several rows is a class or a site, and so is DL among other pairs of letters.
    const isAlike = (other: string): boolean =>
      other === name || (name.length === 2 && /^[A-Z]{2}$/.test(other) && !LIMITS.test(other));
    return kinds.includes('value') && !isFlag && !others.some(isAlike) ? [{ ...row, name }] : [];
  });
  const lines = new Set(found.map(({ line }) => line));
  rows.splice(0, rows.length, ...rows.filter(({ line }) => !lines.has(line)));
  return found;
}
