// The table of settings that every kind of PCP search has.
import type { Setting } from './axes';
import type { PlottedSearch } from './inputs';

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

export function paramsOf(row: object): Setting {
  return Object.fromEntries(Object.entries(row).filter(([name]) => !FIGURES.has(name)));
}

export function errorOf(row: Setting): number | null {
  return finite(row.relErr ?? row.value);
}

export function tableOf(search: PlottedSearch): readonly Setting[] {
  return ('summaryStats' in search ? search.summaryStats : search.formatted) as Setting[];
}

/** The settings from the best to the worst, and then those with no error. */
export function ranked(table: readonly Setting[], best: object | null | undefined): Setting[] {
  const key = best && JSON.stringify(paramsOf(best));
  const winner = table.find((row) => JSON.stringify(paramsOf(row)) === key);
  const order = (row: Setting): number =>
    row === winner ? -1 : (errorOf(row) ?? Number.MAX_VALUE);
  return table.toSorted((a, b) => order(a) - order(b));
}
