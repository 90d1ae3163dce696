// The table of settings that every kind of PCP search has.
import type { Setting } from '../drawing/axes';
import type { PlottedSearch } from '../inputs';

const FIGURES = new Set([
  'relErr',
  'relErrSe',
  'value',
  'lRank',
  'sSparsity',
  'iterations',
  'converged',
  'runErrorFraction',
]);

export const finite = (value: unknown): number | null =>
  Number.isFinite(value) ? (value as number) : null;

const isRaceMark = (name: string, value: unknown): boolean =>
  name === 'dropped' && typeof value === 'boolean';

export function paramsOf(row: object): Setting {
  return Object.fromEntries(
    Object.entries(row).filter(([name, value]) => !FIGURES.has(name) && !isRaceMark(name, value)),
  );
}

export function errorOf(row: Setting): number | null {
  return finite(row.relErr ?? row.value);
}

export function tableOf(search: PlottedSearch): readonly Setting[] {
  return ('summaryStats' in search ? search.summaryStats : search.formatted) as Setting[];
}

/** The finished settings from the best to the worst, then the dropped, then those with no error. */
export function ranked(table: readonly Setting[], best: object | null | undefined): Setting[] {
  const key = best && JSON.stringify(paramsOf(best));
  const winner = table.find((row) => JSON.stringify(paramsOf(row)) === key);
  const tier = (row: Setting): number =>
    row === winner ? 0 : errorOf(row) === null ? 3 : row.dropped === true ? 2 : 1;
  return table.toSorted((a, b) => tier(a) - tier(b) || Number(errorOf(a)) - Number(errorOf(b)));
}
