import { randomInt } from 'node:crypto';
import type { MatrixInput } from '../../base/types';
import { boolean, deferred, numberWhere, seed, wholeNumber } from '../../input/checks';
import { readOptions, required, type Checked } from '../../input/options';
import { RGenerator } from '../../random/generator';
import { searchSchema, verbosity } from '../../search/options';
import { holdOutName } from '../data/hold-out';
import {
  belongsInConstants,
  readSearchInput,
  refuseNamesInBoth,
  solverLabel,
} from '../search/check';
import type { FormattedFigures } from '../search/figures';
import type { ConstantsFor, GridFor, PcpFunc, SettingOf, Supplied } from '../search/grid-types';
import type { GridSearchCvOptions, RandomSearchCvOptions } from '../search/options';
import { checkDestination, destination, saveToFile } from '../search/result-files';
import { runPcpSearch, untriedRows } from '../search/run';
import { joinRow, tabulateRuns, tabulateSettings } from '../search/summarise';
import { figuresOfRun } from '../search/summary';
import { FORMATTED_FIGURES, RandomSearchResult } from './result';

const GRID_SCHEMA = {
  ...searchSchema,
  constants: deferred,
  percB: numberWhere('greater than 0 and less than 1', (value) => value > 0 && value < 1),
  runs: wholeNumber(1),
  seed,
  holdOut: holdOutName,
  progressBar: boolean,
  verbose: verbosity,
  file: destination,
};
const RANDOM_SCHEMA = { ...GRID_SCHEMA, nEvals: wholeNumber(1) };

const COLUMNS = {
  score: 'value',
  carried: FORMATTED_FIGURES,
  reserved: ['seed', 'converged', 'runError'],
};

/** With no `nEvals`, every untried row. */
async function searchCv(
  call: { mat: unknown; pcpFunc: unknown; grid: unknown },
  given: Checked<typeof GRID_SCHEMA>,
  nEvals: number | null,
): Promise<RandomSearchResult<object>> {
  const startedAt = performance.now();
  const { percB = 0.2, runs = 100, holdOut = 'observed', file } = given;
  const search = readSearchInput({ ...call, constants: given.constants }, COLUMNS);
  refuseNamesInBoth(search);
  if (file !== undefined) await checkDestination(file, given.checkpoint);

  const options = { nEvals, percB, runs, holdOut };
  const untried = untriedRows(search.rows);
  const pickCount = Math.min(nEvals ?? Infinity, untried.length);
  const pick = (from: number): number[] =>
    Array.from(new RGenerator(from).sample(untried.length, pickCount).sort(), (i) => untried[i]);
  const searched = await runPcpSearch(
    search,
    {
      name: nEvals === null ? 'gridSearchCv' : 'randomSearchCv',
      startedAt,
      seed: { given: given.seed, fallback: nEvals === null ? 0 : randomInt(1, 2 ** 31) },
      runs,
      holdOut,
      hide: { option: 'percB', fraction: percB },
      errorWithSparse: true,
      keepMatrices: false,
      everyRank: false,
      identity: options,
      pickCount,
      pick,
    },
    { ...given, verbose: given.verbose ?? given.progressBar },
  );
  const { status, warnings } = searched;
  if (nEvals !== null && nEvals > untried.length) {
    warnings.push(`nEvals is ${nEvals}, but only ${untried.length} rows were left to try`);
  }

  const raw = await tabulateRuns(searched, runs, (params, run, fit) => {
    const { error, ...figures } = figuresOfRun(fit);
    return joinRow(params, { seed: run, value: error, ...figures });
  });
  const { table, best } = await tabulateSettings(searched, search.rows, 'value', (summary) => {
    const { score, lRank, sSparsity, iterations } = summary;
    return { value: score, lRank, sSparsity, iterations };
  });
  const result = new RandomSearchResult({
    solver: solverLabel(search.solver),
    status,
    options,
    totalTime: (performance.now() - startedAt) / 1000,
    warnings,
    savedTo: null,
    best,
    constants: search.constants,
    seed: searched.seed,
    formatted: table,
    raw,
  });
  if (file !== undefined) await saveToFile(result, file);
  return result;
}

/** Tries `nEvals` settings, drawn from the rows of the grid that have no `value` yet. */
export function randomSearchCv<
  F extends PcpFunc<Supplied<G, C>>,
  const G extends object,
  const C extends object = object,
>(
  mat: MatrixInput,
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
  return searchCv({ mat, pcpFunc, grid }, given, required(given.nEvals, 'nEvals'));
}

/** As `randomSearchCv`, but tries every row that has no `value` yet. */
export function gridSearchCv<
  F extends PcpFunc<Supplied<G, C>>,
  const G extends object,
  const C extends object = object,
>(
  mat: MatrixInput,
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
  const given = readOptions(options, GRID_SCHEMA, 'options', belongsInConstants);
  return searchCv({ mat, pcpFunc, grid }, given, null);
}
