import type { Dense } from '../../base/matrices';
import { indices } from '../../base/order';
import { inRanges, type Steps } from '../../base/steps';
import { RGenerator } from '../../random/generator';

/** More rows than these make the sources hardly more exact, and every fit slower. */
const ENOUGH = { entries: 150_000, rows: 1000 };

/** How many entries each row has. */
export function* countObserved({ rows, columns, data }: Dense): Steps<Int32Array> {
  const counts = new Int32Array(rows);
  const count = (begin: number, end: number): void => {
    for (let i = begin; i < end; i++) {
      for (let j = 0; j < columns; j++) counts[i] += Number(!Number.isNaN(data[i * columns + j]));
    }
  };
  yield* inRanges(rows, count, columns);
  return counts;
}

/** The rows that the sources are learnt from, and how many were complete enough for that. */
export function* chooseRows(table: Dense, seed: number): Steps<{ rows: number[]; usable: number }> {
  const counts = yield* countObserved(table);
  const filled = counts.filter((count) => count > 0).sort();
  const least = Math.max(2, (filled[filled.length >> 1] ?? 0) / 2);
  yield;
  const usable = indices(table.rows).filter((row) => counts[row] >= least);
  const most = Math.max(ENOUGH.rows, Math.floor(ENOUGH.entries / table.columns));
  if (usable.length <= most) return { rows: usable, usable: usable.length };
  yield;
  const places = new RGenerator(seed).sample(usable.length, most).sort();
  return { rows: Array.from(places, (place) => usable[place]), usable: usable.length };
}
