import { Option, type Command } from 'commander';
import {
  expandGrid,
  gensvmGrid,
  loadGrid,
  type GensvmParams,
  type Grid,
  type ScorerName,
} from '../..';
import { edgeWarnings } from '../edges';
import { addGensvmFlags, PARAMETERS, SCORERS, type GensvmFlags } from '../gensvm-shared';
import { addTableFlags, readLabelledRows } from '../rows';
import { addOutputFlags, Session } from '../session';
import { axes, number, wholeNumber, words } from '../values';

interface Flags extends GensvmFlags {
  grid?: 'tiny' | 'small' | 'full';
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
  gensvm-pcp grid wine.csv --param kernel=rbf --param gamma=0.1,1,10 --param lambda=1e-4,1e-2`;

/** With both flags, each `--param` replaces that parameter throughout the named grid. */
function gridOf({ grid, param }: Flags): Flags['grid'] | Grid<GensvmParams> {
  if (!grid || !param) return param ?? grid;
  const settings = expandGrid(loadGrid(grid)).map((setting) => ({ ...setting, ...param }));
  return [...new Map(settings.map((setting) => [JSON.stringify(setting), setting])).values()];
}

async function run(file: string, flags: Flags): Promise<void> {
  const session = await Session.start(flags, [file]);
  const { x, y, featureNames } = await readLabelledRows(file, flags, session);
  const { cv, scoring, scale, solver, seed, probability, pooled, race, repeats, percentile } =
    flags;
  const result = await gensvmGrid(x, y, {
    paramGrid: gridOf(flags),
    scoring: scoring?.length === 1 ? scoring[0] : scoring,
    featureNames: featureNames ?? undefined,
    verbose: !flags.quiet,
    ...{ cv, scale, solver, seed, probability, pooled, race, repeats, percentile },
    ...session.searchOptions(),
  });
  if (result.status === 'complete')
    result.warnings.push(...edgeWarnings(result.paramGrid, result.bestParams));
  await session.deliver(result, result.notes);
  await session.writeReport(result, { x, y });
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
    .option('--cv <n>', 'the number of stratified folds (default: 5)', wholeNumber(2))
    .option('--scoring <names>', 'the first picks the best (default: accuracy)', words)
    .option('--pooled', 'score all out-of-fold predictions together')
    .option('--race', 'drop the settings that are clearly worse after the first folds')
    .option(
      '--repeats <n>',
      'score the best settings again, on so many other sets of folds',
      wholeNumber(0),
    )
    .option('--percentile <p>', 'of the scores, from which a setting is repeated', number)
    .option('--seed <n>', 'shuffles the folds (default: 0)', wholeNumber(-Infinity));
  addGensvmFlags(command);
  addOutputFlags(command, { isSearch: true });
  addTableFlags(command, { trains: true }).addHelpText('after', HELP).action(run);
}
