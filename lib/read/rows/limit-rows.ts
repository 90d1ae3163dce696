import type { Row } from '../request/types';
import type { CellKind } from '../values/cells';

export const LIMITS =
  /^(?:L?LO[DQR]s?|[MI]?DLs?|M?RL|PQL|[BN]G|(?:method |lower )?(?:(?:detection|reporting|quanti\w+) limits?|limits? of (?:detection|reporting|quanti\w+))|(?:nachweis|bestimmungs)grenze)(?: *[([].*[)\]]|,? (?:in )?\S+\/\S+)?:?$/i;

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
