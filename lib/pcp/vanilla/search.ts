import { brokenRule, invalidOption } from '../../base/errors';
import { Pacer, inSlices } from '../../base/pacing';
import type { MatrixInput } from '../../base/types';
import { boolean, deferred, oneOf, wholeNumber } from '../../input/checks';
import { lazyMatrix } from '../../input/lazy-matrix';
import { readOptions } from '../../input/options';
import { requireFitsWithinLimit } from '../../search/engine';
import { searchSchema, verbosity } from '../../search/options';
import { fractionUnderOne, holdOutName, testMatrices } from '../data/hold-out';
import { scaleFunc } from '../data/scaling';
import {
  belongsInConstants,
  readSearchInput,
  refuseNamesInBoth,
  solverLabel,
  type GridRow,
  type SearchInput,
} from '../search/check';
import type { SummaryFigures } from '../search/figures';
import type { ConstantsFor, GridFor, PcpFunc, SettingOf, Supplied } from '../search/grid-types';
import { hiddenIn } from '../search/native-task';
import type { VanillaSearchOptions } from '../search/options';
import { checkDestination, destination } from '../search/result-files';
import { runPcpSearch, untriedRows, type Searched } from '../search/run';
import { joinRow, tabulateRuns, tabulateSettings } from '../search/summarise';
import { figuresOfRun, succeeded } from '../search/summary';
import { saveWithReadme } from './readme';
import { SUMMARY_FIGURES, VanillaSearchResult } from './result';

const SCHEMA = {
  ...searchSchema,
  constants: deferred,
  scaleFunc,
  parallelApproach: oneOf(['sequential', 'multisession', 'multicore']),
  percTest: fractionUnderOne,
  runs: wholeNumber(1),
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

/** One `rrmc` fit passes through every rank up to the constant `r`, so each gets a row. */
function withEveryRank({ rows, constants }: SearchInput): GridRow[] {
  const most = constants.r as number;
  requireFitsWithinLimit(rows.filter(({ params }) => params.r === undefined).length, most);
  return rows.flatMap((row, index) => {
    const { params, figures } = row;
    if (!figures && Number(params.r) > most) {
      throw invalidOption(brokenRule(`grid[${index}].r`, `at most the constant ${most}`, params.r));
    }
    if (figures || params.r !== undefined) return [row];
    return Array.from({ length: most }, (_, i) => ({ params: { ...params, r: i + 1 }, figures }));
  });
}

async function collectMatrices(searched: Searched, runs: number) {
  const { data } = searched.input;
  // Rows that repeat a setting share a fit, but a caller may change any matrix.
  const taken = new Set<Float64Array>();
  const collect = (name: 'L' | 'S') =>
    tabulateRuns(searched, runs, (_params, _run, fit) => {
      const values = (succeeded(fit) && fit[name]) || new Float64Array(data.data.length).fill(NaN);
      const own = taken.has(values) ? values.slice() : values;
      taken.add(values);
      return lazyMatrix(data, own);
    });
  const [lMats, sMats] = [await collect('L'), await collect('S')];

  const fits = [...searched.fitted.values()];
  const lastFitted = fits.reduce((last, row) => Math.max(last, row.findLastIndex(Boolean) + 1), 0);
  const pacer = new Pacer();
  const testMats = [];
  for (let run = 1; run <= (searched.status === 'complete' ? runs : lastFitted); run++) {
    testMats.push(await inSlices(testMatrices(data, await hiddenIn(searched.input, run))));
    if (pacer.isDue()) await pacer.pause();
  }
  return { originalMat: lazyMatrix(data, data.data), testMats, lMats, sMats };
}

/**
 * Tries every setting of a grid: each run hides some entries, fits the rest, and scores L on the
 * hidden ones.
 */
export function vanillaSearch<
  F extends PcpFunc<Supplied<G, C>>,
  const G extends object,
  const C extends object = object,
>(
  mat: MatrixInput,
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
  const { percTest = 0.15, holdOut = 'observed', conserveMemory = false, saveAs } = given;
  const runs = percTest === 0 ? 1 : (given.runs ?? 1);
  const search = readSearchInput({ mat, pcpFunc, grid, constants: given.constants }, COLUMNS);
  const everyRank = search.solver === 'rrmc' && search.constants.r !== undefined;
  refuseNamesInBoth(search, everyRank && search.isTable ? 'r' : undefined);
  if (everyRank) search.rows = withEveryRank(search);
  if (saveAs !== undefined) await checkDestination(`${saveAs}.json`, given.checkpoint);

  const resolved = { percTest, runs, holdOut, scaleFunc: given.scaleFunc ?? null, conserveMemory };
  const untried = untriedRows(search.rows);
  const searched = await runPcpSearch(
    search,
    {
      name: 'vanillaSearch',
      startedAt,
      seed: { given: 0, fallback: 0 },
      runs,
      holdOut,
      hide: { option: 'percTest', fraction: percTest },
      errorWithSparse: false,
      keepMatrices: !conserveMemory,
      everyRank,
      scaleFunc: given.scaleFunc,
      identity: resolved,
      pickCount: untried.length,
      pick: () => untried,
    },
    { ...given, cores: given.parallelApproach === 'sequential' ? 1 : given.cores },
  );
  const { status, warnings } = searched;
  if (runs < (given.runs ?? 1)) warnings.push('percTest is 0, so there was only one run');

  const allStats = await tabulateRuns(searched, runs, (params, run, fit) => {
    const { error, ...figures } = figuresOfRun(fit);
    return joinRow(params, { run, relErr: error, ...figures });
  });
  const { table, best } = await tabulateSettings(searched, search.rows, 'relErr', (summary) => {
    const { score, standardError, ...figures } = summary;
    return { relErr: score, relErrSe: standardError, ...figures };
  });
  const matrices = conserveMemory ? {} : await collectMatrices(searched, runs);
  const scaledBy = typeof resolved.scaleFunc === 'function' ? 'custom' : resolved.scaleFunc;
  const result = new VanillaSearchResult({
    solver: solverLabel(search.solver),
    status,
    options: { ...resolved, scaleFunc: scaledBy },
    totalTime: (performance.now() - startedAt) / 1000,
    warnings,
    savedTo: null,
    best,
    constantParams: search.constants,
    summaryStats: table,
    allStats,
    ...matrices,
  });
  if (saveAs !== undefined) await saveWithReadme(result, saveAs);
  return result;
}
