import { randomInt } from 'node:crypto';
import type { MeasuredInput } from '../../base/types';
import { wholeNumber } from '../../input/checks';
import { readOptions, required } from '../../input/options';
import { RGenerator } from '../../random/generator';
import { belongsInConstants, type GridRow } from '../search/check';
import { chooseAll, untriedRows, type Chooser } from '../search/design';
import type { FormattedFigures } from '../search/figures';
import type {
  ConstantsFor,
  GridFor,
  PcpFunc,
  SettingOf,
  Supplied,
  WithBest,
} from '../search/grid-types';
import type { GridSearchCvOptions, RandomSearchCvOptions } from '../search/options';
import { RandomSearchResult } from './result';
import { CV_SCHEMA, searchCv } from './search-cv';

const RANDOM_SCHEMA = { ...CV_SCHEMA, nEvals: wholeNumber(1) };

export const freshSeed = (): number => randomInt(1, 2 ** 31);

export function chooseAtRandom(rows: readonly GridRow[], wanted: number): Chooser {
  const untried = untriedRows(rows);
  const count = Math.min(wanted, untried.length);
  const first = (seed: number): GridRow[] =>
    Array.from(new RGenerator(seed).sample(untried.length, count).sort(), (i) => untried[i]);
  return { count, first };
}

export function warnIfFewer({ count }: Chooser, wanted: number, name: string): string[] {
  return wanted > count ? [`${name} is ${wanted}, but only ${count} rows were left to try`] : [];
}

/** Tries `nEvals` settings, drawn from the rows of the grid that have no `value` yet. */
export function randomSearchCv<
  F extends PcpFunc<Supplied<G, C>>,
  const G extends object,
  const C extends object = object,
>(
  mat: MeasuredInput,
  pcpFunc: F,
  grid: G & NoInfer<GridFor<F, G, FormattedFigures>>,
  options: RandomSearchCvOptions<C & NoInfer<ConstantsFor<F, C>>> & { signal?: undefined },
): Promise<WithBest<RandomSearchResult<SettingOf<F, G>>>>;
/** An abort may leave no `best`. */
export function randomSearchCv<
  F extends PcpFunc<Supplied<G, C>>,
  const G extends object,
  const C extends object = object,
>(
  mat: MeasuredInput,
  pcpFunc: F,
  grid: G & NoInfer<GridFor<F, G, FormattedFigures>>,
  options: RandomSearchCvOptions<C & NoInfer<ConstantsFor<F, C>>>,
): Promise<RandomSearchResult<SettingOf<F, G>>>;
export async function randomSearchCv(
  mat: unknown,
  pcpFunc: unknown,
  grid: unknown,
  options: unknown,
): Promise<RandomSearchResult<object>> {
  const given = readOptions(options, RANDOM_SCHEMA, 'options', belongsInConstants);
  const nEvals = required(given.nEvals, 'nEvals');
  return searchCv({ mat, pcpFunc, grid }, given, ({ rows }) => {
    const chooser = chooseAtRandom(rows, nEvals);
    return {
      name: 'randomSearchCv',
      chooser,
      fallbackSeed: freshSeed(),
      options: { nEvals },
      warnings: warnIfFewer(chooser, nEvals, 'nEvals'),
      makeResult: (fields) => new RandomSearchResult(fields),
    };
  });
}

/** As `randomSearchCv`, but tries every row that has no `value` yet. */
export function gridSearchCv<
  F extends PcpFunc<Supplied<G, C>>,
  const G extends object,
  const C extends object = object,
>(
  mat: MeasuredInput,
  pcpFunc: F,
  grid: G & NoInfer<GridFor<F, G, FormattedFigures>>,
  options?: GridSearchCvOptions<C & NoInfer<ConstantsFor<F, C>>> & { signal?: undefined },
): Promise<WithBest<RandomSearchResult<SettingOf<F, G>>>>;
/** An abort may leave no `best`. */
export function gridSearchCv<
  F extends PcpFunc<Supplied<G, C>>,
  const G extends object,
  const C extends object = object,
>(
  mat: MeasuredInput,
  pcpFunc: F,
  grid: G & NoInfer<GridFor<F, G, FormattedFigures>>,
  options?: GridSearchCvOptions<C & NoInfer<ConstantsFor<F, C>>>,
): Promise<RandomSearchResult<SettingOf<F, G>>>;
export async function gridSearchCv(
  mat: unknown,
  pcpFunc: unknown,
  grid: unknown,
  options?: unknown,
): Promise<RandomSearchResult<object>> {
  const given = readOptions(options, CV_SCHEMA, 'options', belongsInConstants);
  return searchCv({ mat, pcpFunc, grid }, given, ({ rows }) => ({
    name: 'gridSearchCv',
    chooser: chooseAll(rows),
    fallbackSeed: 0,
    options: { nEvals: null },
    warnings: [],
    makeResult: (fields) => new RandomSearchResult(fields),
  }));
}
