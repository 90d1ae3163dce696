import type { MeasuredInput } from '../../base/types';
import { boolean, deferred, oneOf, wholeNumber } from '../../input/checks';
import { readOptions } from '../../input/options';
import { searchSchema, verbosity } from '../../search/options';
import { fractionUnderOne, holdOutName } from '../data/hold-out';
import { scaleFunc } from '../data/scaling';
import type { Params } from '../fit/options';
import { belongsInConstants, readSearchInput, refuseNamesInBoth } from '../search/check';
import { chooseAll, raceFor } from '../search/design';
import type { SummaryFigures } from '../search/figures';
import type {
  ConstantsFor,
  GridFor,
  PcpFunc,
  SettingOf,
  Supplied,
  WithBest,
} from '../search/grid-types';
import type { VanillaSearchOptions } from '../search/options';
import { checkDestination, destination } from '../search/results/files';
import { figuresOfRun } from '../search/results/runs';
import { runPcpSearch } from '../search/run';
import { joinRow } from '../search/summarise';
import { collectMatrices } from './matrices';
import { higherRanks, withEveryRank } from './ranks';
import { saveWithReadme } from './readme';
import { SUMMARY_FIGURES, VanillaSearchResult } from './result';

const SCHEMA = {
  ...searchSchema,
  constants: deferred,
  scaleFunc,
  parallelApproach: oneOf(['sequential', 'multisession', 'multicore']),
  percTest: fractionUnderOne,
  runs: wholeNumber(1),
  race: boolean,
  holdOut: holdOutName,
  conserveMemory: boolean,
  verbose: verbosity,
  saveAs: destination,
};

const COLUMNS = {
  score: 'relErr',
  carried: SUMMARY_FIGURES,
  reserved: ['run', 'converged', 'runError'],
};

/**
 * Tries every setting of a grid: each run hides some entries, fits the rest, and scores L on the
 * hidden ones.
 */
export function vanillaSearch<
  F extends PcpFunc<Supplied<G, C>>,
  const G extends object,
  const C extends object = object,
  const Share extends number = 0.15,
>(
  mat: MeasuredInput,
  pcpFunc: F,
  grid: G & NoInfer<GridFor<F, G, SummaryFigures>>,
  options?: VanillaSearchOptions<C & NoInfer<ConstantsFor<F, C>>> & {
    signal?: undefined;
    percTest?: Share;
  },
): Promise<
  0 extends Share
    ? VanillaSearchResult<SettingOf<F, G>>
    : WithBest<VanillaSearchResult<SettingOf<F, G>>>
>;
/** An abort may leave no `best`. */
export function vanillaSearch<
  F extends PcpFunc<Supplied<G, C>>,
  const G extends object,
  const C extends object = object,
>(
  mat: MeasuredInput,
  pcpFunc: F,
  grid: G & NoInfer<GridFor<F, G, SummaryFigures>>,
  options?: VanillaSearchOptions<C & NoInfer<ConstantsFor<F, C>>>,
): Promise<VanillaSearchResult<SettingOf<F, G>>>;
export async function vanillaSearch(
  mat: unknown,
  pcpFunc: unknown,
  grid: unknown,
  options?: unknown,
): Promise<VanillaSearchResult<object>> {
  const startedAt = performance.now();
  const given = readOptions(options, SCHEMA, 'options', belongsInConstants);
  const { percTest = 0.15, holdOut = 'observed', conserveMemory = false, race = false } = given;
  const { constants, saveAs } = given;
  const runs = percTest === 0 ? 1 : (given.runs ?? 1);
  const search = readSearchInput({ mat, pcpFunc, grid, constants, race }, COLUMNS);
  const mostRank = search.constants.r as number;
  const everyRank = search.solver === 'rrmc' && mostRank !== undefined;
  refuseNamesInBoth(search, everyRank && search.isTable ? 'r' : undefined);
  const listed = everyRank ? withEveryRank(search.rows, mostRank) : search.rows;
  search.rows = everyRank ? [...listed, ...higherRanks(listed, mostRank)] : listed;
  if (saveAs !== undefined) await checkDestination(`${saveAs}.json`, given.checkpoint);

  const resolved = { percTest, runs, holdOut, scaleFunc: given.scaleFunc ?? null, conserveMemory };
  const design = {
    name: 'vanillaSearch',
    startedAt,
    seed: { given: 0, fallback: 0 },
    chooser: chooseAll(search.rows),
    runs,
    race: raceFor(given),
    holdOut,
    hide: { option: 'percTest', fraction: percTest },
    errorWithSparse: false,
    keepMatrices: !conserveMemory,
    everyRank,
    scaleFunc: given.scaleFunc,
    identity: { ...resolved, grid: listed },
  };
  const cores = given.parallelApproach === 'sequential' ? 1 : given.cores;
  const searched = await runPcpSearch(search, design, { ...given, cores });

  const allStats = await searched.tabulateRuns((params, run, fit) => {
    const { error, ...figures } = figuresOfRun(fit);
    return joinRow(params, { run, relErr: error, ...figures });
  });
  const { table, best } = await searched.tabulateSettings('relErr', (summary) => {
    const { score, standardError, ...figures } = summary;
    return { relErr: score, relErrSe: standardError, ...figures };
  });
  const runsBegun = searched.status === 'complete' ? runs : (allStats.at(-1)?.run ?? 0);
  const matrices = conserveMemory ? {} : await collectMatrices(searched, runsBegun);
  const scaledBy = typeof resolved.scaleFunc === 'function' ? 'custom' : resolved.scaleFunc;
  const result = new VanillaSearchResult<Params>({
    ...searched.common({ ...resolved, scaleFunc: scaledBy, ...(race && { race }) }),
    best,
    constantParams: search.constants,
    summaryStats: table,
    allStats,
    ...matrices,
  });
  if (runs < (given.runs ?? 1)) result.warnings.push('percTest is 0, so there was only one run');
  if (saveAs !== undefined) await saveWithReadme(result, saveAs);
  return result;
}
