// The columns' names, from the rows that make up a header.
import { mapped, type Steps } from '../../base/steps';
import { quote } from '../../base/wording';
import { tidy } from '../../table/cells/spelling';
import { allDistinct, countsUp } from '../../table/roles/profile';
import type { Reading } from '../request/reading';
import type { Row } from '../request/types';
import { cellsOf, type Sample } from './sample';

export const UNIT =
  /^(?:[([].*[)\]]|.*[/%°µμ].*|-|units?|[mckn]?[mgls]|pp[mbt]v?|h|min|days?|years?|count|kPa|mol|°?[CFK]|EUR|USD)$/;

/** The row's cells, each above the column that it would name. */
export function aligned(row: Row, sample: Sample, data: Row[]): string[] | undefined {
  let cells = row.cells;
  // NumPy writes its header as a comment.
  if (cells[0] === '#' && cells.length > sample.width) cells = cells.slice(1);
  else if (cells[0].startsWith('# ')) cells = [cells[0].slice(2), ...cells.slice(1)];

  if (cells.slice(sample.width).some(Boolean)) return undefined;
  if (cells.length > (sample.used.at(-1) ?? 0)) return cells;
  // R's write.table leaves out the cell above the row names.
  const first = cellsOf(data, 0);
  let hasRowNames = allDistinct(first);
  if (sample.kinds[0] === 'number') {
    // Between commas, the extra cell could also be half of a number with a decimal comma.
    const isCount = first[0] === '1' && countsUp(first, true);
    const isWhole = first.every((cell) => /^\d+$/.test(cell));
    hasRowNames &&= first.length > 2 && (isCount || (isWhole && sample.delimiter !== ','));
  }
  const isOneShort = cells.length > 1 && cells.length === sample.width - 1;
  return isOneShort && hasRowNames ? ['', ...cells] : undefined;
}

export function isComplete(cells: string[], sample: Sample): boolean {
  const names = sample.numeric.map((column) => cells[column]);
  return names.slice(1).every(Boolean) && allDistinct(names);
}

/** Names from one row or several: groups above the names, or units below them. */
export function combine(rows: string[][], sample: Sample): { names: string[]; from: number } {
  const isUnits = (cells: string[]): boolean =>
    sample.numeric.every((column) => !cells[column] || UNIT.test(cells[column]));
  const columns = sample.kinds.map((_, column) => column);

  const isFull = (cells: string[]): boolean =>
    sample.used.slice(1).every((column) => cells[column]);
  const likely = rows.filter((cells) => isComplete(cells, sample) && !isUnits(cells));
  let from = rows.indexOf(likely.find(isFull) ?? likely[likely.length - 1]);
  if (from < 0) from = rows.findIndex((cells) => isComplete(cells, sample));
  if (from >= 0) {
    // A cell merged down over both rows has its text in the upper one.
    const above = rows[from - 1] ?? [];
    return { names: columns.map((column) => rows[from][column] || above[column] || ''), from };
  }
  const [groups, details] = rows.length > 1 ? rows.slice(-2) : [[], rows[0]];
  let group = '';
  const names = columns.map((column) => {
    group = groups[column] || (details[column] ? group : '');
    return `${group} ${details[column] ?? ''}`;
  });
  return { names, from: rows.length - 1 };
}

export function* withoutRepeats(names: string[], reading: Reading): Steps<string[]> {
  const taken = new Set<string>();
  return yield* mapped(names, (written) => {
    const name = tidy(written);
    let unique = name;
    for (let copy = 2; name && taken.has(unique); copy++) unique = `${name} (${copy})`;
    if (unique !== name) reading.note(`A second column ${quote(name)} is called ${quote(unique)}.`);
    taken.add(unique);
    return unique;
  });
}
