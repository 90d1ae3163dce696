// What the searches that score L + S share. Each adds only its options and its choice of rows.
import { boolean, deferred, numberWhere, seed, wholeNumber } from '../../input/checks';
import type { Checked } from '../../input/options';
import { searchSchema, verbosity } from '../../search/options';
import { holdOutName } from '../data/hold-out';
import { readSearchInput, refuseNamesInBoth, type SearchInput } from '../search/check';
import { raceFor, type SearchDesign } from '../search/design';
import { checkDestination, destination, saveToFile } from '../search/results/files';
import { figuresOfRun } from '../search/results/runs';
import { runPcpSearch } from '../search/run';
import { joinRow } from '../search/summarise';
import { FORMATTED_FIGURES, type RandomSearchFields, type RandomSearchResult } from './result';

export const CV_SCHEMA = {
  ...searchSchema,
  constants: deferred,
  percB: numberWhere('greater than 0 and less than 1', (value) => value > 0 && value < 1),
  runs: wholeNumber(1),
  race: boolean,
  seed,
  holdOut: holdOutName,
  progressBar: boolean,
  verbose: verbosity,
  file: destination,
};

const COLUMNS = {
  score: 'value',
  carried: FORMATTED_FIGURES,
  reserved: ['seed', 'converged', 'runError'],
};

interface Strategy<Result> extends Pick<SearchDesign, 'name' | 'chooser'> {
  fallbackSeed: number;
  /** Its own options as resolved, for the result and the checkpoint. */
  options: { nEvals: number | null };
  warnings: string[];
  makeResult(fields: RandomSearchFields<object>): Result;
}

export async function searchCv<Result extends RandomSearchResult<object>>(
  call: { mat: unknown; pcpFunc: unknown; grid: unknown },
  given: Checked<typeof CV_SCHEMA>,
  strategyFor: (search: SearchInput) => Strategy<Result>,
): Promise<Result> {
  const startedAt = performance.now();
  const { percB = 0.2, runs = 100, holdOut = 'observed', race = false, file } = given;
  const search = readSearchInput({ ...call, constants: given.constants, race }, COLUMNS);
  refuseNamesInBoth(search);
  const strategy = strategyFor(search);
  if (file !== undefined) await checkDestination(file, given.checkpoint);

  const options = { ...strategy.options, percB, runs, holdOut, ...(race && { race }) };
  const design = {
    name: strategy.name,
    startedAt,
    seed: { given: given.seed, fallback: strategy.fallbackSeed },
    chooser: strategy.chooser,
    runs,
    race: raceFor(given),
    holdOut,
    hide: { option: 'percB', fraction: percB },
    errorWithSparse: true,
    keepMatrices: false,
    everyRank: false,
    identity: options,
  };
  const verbose = given.verbose ?? given.progressBar;
  const searched = await runPcpSearch(search, design, { ...given, verbose });

  const raw = await searched.tabulateRuns((params, run, fit) => {
    const { error, ...figures } = figuresOfRun(fit);
    return joinRow(params, { seed: run, value: error, ...figures });
  });
  const { table, best } = await searched.tabulateSettings('value', (summary) => {
    const { score, lRank, sSparsity, iterations } = summary;
    return { value: score, lRank, sSparsity, iterations };
  });
  const result = strategy.makeResult({
    ...searched.common(options),
    best,
    constants: search.constants,
    seed: searched.seed,
    formatted: table,
    raw,
  });
  result.warnings.push(...strategy.warnings);
  if (file !== undefined) await saveToFile(result, file);
  return result;
}
