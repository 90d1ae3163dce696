import { Option, type Command } from 'commander';
import { invalidOption } from '../../base/errors';
import {
  expandGrid,
  gensvmGrid,
  loadGrid,
  type GensvmParams,
  type Grid,
  type ScorerName,
} from '../..';
import {
  openGridFile,
  predictTestFile,
  tellAnswers,
  writeCModel,
  type TestAnswers,
} from '../c-library';
import { edgeWarnings } from '../edges';
import {
  addGensvmFlags,
  PARAMETERS,
  SCORERS,
  settingsOf,
  type GensvmFlags,
} from '../gensvm-shared';
import { addTableFlags, readLabelledRows } from '../rows';
import { addOutputFlags, Session } from '../session';
import { axes, number, wholeNumber, words } from '../values';

interface Flags extends GensvmFlags {
  grid?: 'tiny' | 'small' | 'full';
  gridFile?: string;
  predictions?: string;
  cv?: number;
  scoring?: ScorerName[];
  pooled?: boolean;
  race?: boolean;
  repeats?: number;
  percentile?: number;
}

const HELP = `
${PARAMETERS}
${SCORERS}

Examples:
  gensvm-pcp grid wine.csv --label cultivar --scale standard --out wine.json
  gensvm-pcp grid wine.csv --grid full --cv 10 --report wine.html
  gensvm-pcp grid wine.csv --scale standard --param kernel=rbf --param gamma=0.01,0.1,1
  gensvm-pcp grid --grid-file wine.grid --c-model wine.model`;

/** With both flags, each `--param` replaces that parameter throughout the named grid. */
function gridOf({ grid, param }: Flags): Flags['grid'] | Grid<GensvmParams> {
  if (!grid || !param) return param ?? grid;
  const settings = expandGrid(loadGrid(grid)).map((setting) => ({ ...setting, ...param }));
  return [...new Map(settings.map((setting) => [JSON.stringify(setting), setting])).values()];
}

async function run(given: string | undefined, flags: Flags): Promise<void> {
  const rivals = { 'the data file': given, '--grid': flags.grid, '--param': flags.param };
  const gridFile = flags.gridFile === undefined ? null : await openGridFile(flags.gridFile, rivals);
  const [file, testFile] = [gridFile?.train ?? given, gridFile?.test ?? undefined];
  if (file === undefined) throw invalidOption("missing required argument 'file', or --grid-file");
  if (flags.predictions !== undefined && testFile === undefined) {
    throw invalidOption('--predictions needs a --grid-file that names a test file');
  }
  const session = await Session.start(flags, [file, testFile, flags.gridFile]);
  if (flags.cModel !== undefined) await session.claim(flags.cModel, '--c-model');
  if (flags.predictions !== undefined) await session.claim(flags.predictions, '--predictions');

  const rows = await readLabelledRows(file, flags, session);
  const { x, y } = rows;
  const { paramGrid = gridOf(flags), ...stated } = { ...gridFile?.options, ...flags };
  const { cv, scoring, solver, seed, pooled, race, repeats, percentile } = stated;
  const result = await gensvmGrid(x, y, {
    paramGrid,
    scoring: scoring?.length === 1 ? scoring[0] : scoring,
    ...settingsOf(flags, rows),
    verbose: !flags.quiet,
    ...{ cv, solver, seed, pooled, race, repeats, percentile },
    ...session.searchOptions(),
  });
  if (result.status === 'complete') {
    const edges = edgeWarnings(result.paramGrid, result.bestParams);
    result.warnings.push(
      ...edges.map((edge) => (gridFile ? edge.replace(' with --param', '') : edge)),
    );
  }

  const model = result.bestEstimator;
  let test: TestAnswers | undefined;
  try {
    if (model && testFile) test = await predictTestFile(testFile, model, flags, session);
  } finally {
    // A faulty test file must not cost the search.
    await session.deliver(result, result.notes, { test });
  }
  if (test) await tellAnswers(test, flags, session);
  await session.writeReport(result, { x, y });
  await writeCModel(flags.cModel, model, file, session);
}

export function define(command: Command): void {
  command
    .description('Tunes GenSVM by cross-validation, and refits the best setting on all rows.')
    .addOption(
      new Option('--grid <name>', '10, 90 or 342 settings (default: tiny)').choices([
        'tiny',
        'small',
        'full',
      ]),
    )
    .option('--param <name=values>', 'an axis of your own grid; repeat it for more', axes)
    .option('--grid-file <file>', 'a grid file of the GenSVM C library, which names the data too')
    .option('--predictions <file>', "write the labels for that grid file's test file there")
    .option('--cv <n>', 'the number of stratified folds (default: 5)', wholeNumber(2))
    .option('--scoring <names>', 'the first picks the best (default: accuracy)', words)
    .option('--pooled', 'score all out-of-fold predictions together')
    .option('--race', 'drop the settings that are clearly worse after the first folds')
    .option(
      '--repeats <n>',
      'score the best settings again, on so many other sets of folds',
      wholeNumber(0),
    )
    .option(
      '--percentile <p>',
      'of the scores, from which a setting is repeated (default: 95)',
      number,
    )
    .option('--seed <n>', 'shuffles the folds (default: 0)', wholeNumber(-Infinity));
  addGensvmFlags(command);
  addOutputFlags(command, { isSearch: true });
  addTableFlags(command, { trains: true }).addHelpText('after', HELP).action(run);
}
