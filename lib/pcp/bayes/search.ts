import { invalidOption } from '../../base/errors';
import type { MeasuredInput } from '../../base/types';
import { oneOf, wholeNumber } from '../../input/checks';
import { readOptions } from '../../input/options';
import { chooseAtRandom, freshSeed, warnIfFewer } from '../random/search';
import { CV_SCHEMA, searchCv } from '../random/search-cv';
import { belongsInConstants, type GridRow } from '../search/check';
import { untriedRows, type Chooser } from '../search/design';
import type { FormattedFigures } from '../search/figures';
import type {
  ConstantsFor,
  GridFor,
  PcpFunc,
  SettingOf,
  Supplied,
  WithBest,
} from '../search/grid-types';
import type { BayesSearchCvOptions } from '../search/options';
import type { AcquisitionName } from './acquisition';
import { pickRow, type Observation } from './pick';
import { BayesSearchResult } from './result';
import { axesOf } from './space';

const SCHEMA = {
  ...CV_SCHEMA,
  initEvals: wholeNumber(0),
  bayesEvals: wholeNumber(0),
  acquisition: oneOf<AcquisitionName>(['ei', 'poi', 'cb']),
};

const DEFAULT_EVALS = { init: 6, bayes: 12 };

/** `picks` gets the index of each row that the model picks. */
function chooseByModel(
  rows: readonly GridRow[],
  {
    initEvals,
    bayesEvals,
    acquisition,
  }: Omit<BayesSearchResult['options'], keyof typeof CV_SCHEMA>,
  picks: number[],
): Chooser {
  const axes = axesOf(rows.map(({ params }) => params));
  return {
    count: Math.min(initEvals + bayesEvals, untriedRows(rows).length),
    first: chooseAtRandom(rows, initEvals).first,
    async next(errors, seed) {
      const scored: Observation[] = [];
      const untried: number[] = [];
      rows.forEach((row, index) => {
        const error = row.figures ? (row.figures.value as number) : errors.get(row);
        if (error === undefined) untried.push(index);
        else scored.push([index, error]);
      });
      if (picks.length === bayesEvals || untried.length === 0) return undefined;
      picks.push(await pickRow(axes, scored, untried, { acquisition, seed }));
      return rows[picks[picks.length - 1]];
    },
  };
}

/** Tries some rows at random, and then those that a model of the errors so far finds promising. */
export function bayesSearchCv<
  F extends PcpFunc<Supplied<G, C>>,
  const G extends object,
  const C extends object = object,
>(
  mat: MeasuredInput,
  pcpFunc: F,
  grid: G & NoInfer<GridFor<F, G, FormattedFigures>>,
  options?: BayesSearchCvOptions<C & NoInfer<ConstantsFor<F, C>>> & { signal?: undefined },
): Promise<WithBest<BayesSearchResult<SettingOf<F, G>>>>;
/** An abort may leave no `best`. */
export function bayesSearchCv<
  F extends PcpFunc<Supplied<G, C>>,
  const G extends object,
  const C extends object = object,
>(
  mat: MeasuredInput,
  pcpFunc: F,
  grid: G & NoInfer<GridFor<F, G, FormattedFigures>>,
  options?: BayesSearchCvOptions<C & NoInfer<ConstantsFor<F, C>>>,
): Promise<BayesSearchResult<SettingOf<F, G>>>;
export async function bayesSearchCv(
  mat: unknown,
  pcpFunc: unknown,
  grid: unknown,
  options?: unknown,
): Promise<BayesSearchResult<object>> {
  const given = readOptions(options, SCHEMA, 'options', belongsInConstants);
  return searchCv({ mat, pcpFunc, grid }, given, ({ rows }) => {
    const scored = rows.length - untriedRows(rows).length;
    const { initEvals = Math.max(0, DEFAULT_EVALS.init - scored) } = given;
    const { bayesEvals = DEFAULT_EVALS.bayes, acquisition = 'ei' } = given;
    const resolved = { nEvals: initEvals + bayesEvals, initEvals, bayesEvals, acquisition };
    if (resolved.nEvals === 0) {
      throw invalidOption('initEvals + bayesEvals must be at least 1, but both are 0');
    }
    const picks: number[] = [];
    const chooser = chooseByModel(rows, resolved, picks);
    return {
      name: 'bayesSearchCv',
      chooser,
      fallbackSeed: freshSeed(),
      options: resolved,
      warnings: warnIfFewer(chooser, resolved.nEvals, 'initEvals + bayesEvals'),
      makeResult: (fields) =>
        BayesSearchResult.of({ ...fields, bayesPicks: picks.map((row) => fields.formatted[row]) }),
    };
  });
}
