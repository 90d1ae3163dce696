// One `rrmc` fit passes through every rank up to the constant `r`, so each rank gets a row.
import { brokenRule, invalidOption } from '../../base/errors';
import { requireFitsWithinLimit } from '../../search/engine';
import type { Params } from '../fit/options';
import type { GridRow } from '../search/check';
import { keyMaker } from '../search/results/setting-order';

function rowsForRanks(params: Params, after: number, most: number): GridRow[] {
  const rowAt = (_: unknown, i: number): GridRow => ({
    params: { ...params, r: after + i + 1 },
    figures: null,
  });
  return Array.from({ length: most - after }, rowAt);
}

/** Puts a row for each rank in the place of each row that names none. */
export function withEveryRank(rows: readonly GridRow[], most: number): GridRow[] {
  requireFitsWithinLimit(rows.filter(({ params }) => params.r === undefined).length, most);
  return rows.flatMap((row, index) => {
    const { params, figures } = row;
    if (!figures && Number(params.r) > most) {
      throw invalidOption(brokenRule(`grid[${index}].r`, `at most the constant ${most}`, params.r));
    }
    return figures || params.r !== undefined ? [row] : rowsForRanks(params, 0, most);
  });
}

/** The rows that an earlier search's settings lack, because its constant `r` was smaller. */
export function higherRanks(rows: readonly GridRow[], most: number): GridRow[] {
  const keyOf = keyMaker();
  const highest = new Map<string, Params>();
  for (const { params } of rows.filter((row) => row.params.r !== undefined)) {
    const key = keyOf({ ...params, r: null });
    if (Number(params.r) > Number(highest.get(key)?.r ?? 0)) highest.set(key, params);
  }
  requireFitsWithinLimit(highest.size, most);
  return [...highest.values()].flatMap((params) => rowsForRanks(params, Number(params.r), most));
}
