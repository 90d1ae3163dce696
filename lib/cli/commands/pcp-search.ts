import { Option, type Command } from 'commander';
import { invalidOption } from '../../base/errors';
import { formatNumber } from '../../base/format';
import type { HoldOut } from '../../pcp/data/hold-out';
import type { Params } from '../../pcp/fit/options';
import type { Figures } from '../../pcp/search/figures';
import type { PlottedSearch } from '../../plot/inputs';
import { paramsOf, tableOf } from '../../plot/pcp/search-table';
import type { NamedMatrix } from '../../read/matrix';
import type { Saved } from '../../saving/saved';
import { randomSearchCv, vanillaSearch } from '../..';
import { edgeWarnings } from '../edges';
import { addInputFlags, readMeasurements } from '../input';
import { chooseGrid, USUAL_RANK } from '../pcp-grid';
import {
  addPcpFlags,
  claimTables,
  compactLod,
  inFileTerms,
  makeFolder,
  withoutLod,
  fitOnce,
  scaled,
  writeTables,
  type PcpFlags,
} from '../pcp-shared';
import { addOutputFlags, Session } from '../session';
import { axes, number, singleValues, wholeNumber, type Axes } from '../values';

interface Flags extends PcpFlags {
  param?: Axes;
  constant?: Axes;
  runs?: number;
  race?: boolean;
  random?: number;
  percTest?: number;
  holdOut?: HoldOut;
}

type Result = PlottedSearch & { warnings: string[]; toJSON(): Saved };

const HELP = `
With no --param, the grid lies around the solver's defaults. 1:8 stands for 1,2,…,8.

Examples:
  gensvm-pcp pcp-search air.csv --scale rms --runs 5 --report air.html --out-dir patterns
  gensvm-pcp pcp-search air.csv --solver rrmc --param eta=0.01,0.1,1 --constant r=8
  gensvm-pcp pcp-search air.csv --random 10 --runs 20 --seed 1 --checkpoint air.progress`;

function search(data: NamedMatrix, given: Params, flags: Flags, session: Session): Promise<Result> {
  const { solver, runs, race, holdOut, percTest, seed, random: nEvals } = flags;
  const { grid, constants } = chooseGrid(
    flags,
    { ...(data.lod && { lod: compactLod(data) }), ...given },
    data.matrix,
  );
  // The names come from the command line, so only the searches' own checks can vouch for them.
  const unchecked = grid as never;
  const options = {
    constants: constants as never,
    runs,
    race,
    holdOut,
    ...session.searchOptions(),
  };
  if (nEvals !== undefined) {
    return randomSearchCv(data.matrix, solver, unchecked, {
      ...options,
      nEvals,
      seed,
      percB: percTest,
      progressBar: !flags.quiet,
    });
  }
  if (seed !== undefined)
    session.note('--seed matters only with --random: run k always hides the entries of seed k.');
  return vanillaSearch(data.matrix, solver, unchecked, {
    ...options,
    percTest,
    scaleFunc: flags.scale === 'none' ? undefined : flags.scale,
    conserveMemory: true,
    verbose: !flags.quiet,
  });
}

async function run(file: string, flags: Flags): Promise<void> {
  const constants = withoutLod(singleValues(flags.constant, '--param takes several'), flags);
  await makeFolder(flags.outDir);
  const session = await Session.start(flags, [file]);
  const raw = await readMeasurements(file, flags, session);
  const data = scaled(raw, flags, session);
  if (flags.param?.lod && (data !== raw || raw.lod)) {
    throw invalidOption('lod cannot be an axis beside --scale, --lod or limits in the file');
  }
  await claimTables(flags.outDir, session);

  // vanillaSearch does its own scaling, and so records it in its result.
  const result = await search(flags.random ? data : raw, constants, flags, session);
  result.warnings = result.warnings.map((warning) => inFileTerms(warning, data));
  const best = result.best && !session.isInterrupted ? paramsOf(result.best) : null;
  const largestRank = Math.min(data.matrix.rows, data.matrix.columns);
  result.warnings.push(...edgeWarnings(tableOf(result), best, { r: [1, largestRank] }));
  const rank = best && (result.best as Figures).lRank;
  if (rank && rank > Math.max(USUAL_RANK, largestRank / 2)) {
    result.warnings.push(
      `the best L has rank ${formatNumber(rank)} of ${largestRank}, so it holds noise as well as patterns; ` +
        'for fewer patterns, take a smaller mu or r, or try --solver rrmc',
    );
  }
  await session.deliver(result);

  const needsFit = best && (flags.outDir ?? flags.report) !== undefined;
  const fit = needsFit
    ? await fitOnce(data, flags.solver, { ...constants, ...best }, session)
    : undefined;
  if (flags.outDir !== undefined) {
    if (fit) await writeTables(flags.outDir, fit, data, session);
    else
      session.note(`The search settled on no setting, so nothing is written in ${flags.outDir}.`);
  }
  await session.writeReport(result, {
    fit,
    rowNames: data.rowNames,
    columnNames: data.columnNames,
  });
}

export function define(command: Command): void {
  addPcpFlags(command)
    .description('Hides some entries, and finds the setting of PCP that recovers them best.')
    .option('--param <name=values>', 'an axis of the grid; repeat it for more', axes)
    .option('--constant <name=value>', 'a parameter for every fit; repeat it for more', axes)
    .option(
      '--runs <n>',
      'sets of hidden entries (default: 1, or 100 with --random)',
      wholeNumber(1),
    )
    .option(
      '--perc-test <fraction>',
      'how much a run hides (default: 0.15, or 0.2 with --random)',
      number,
    )
    .addOption(
      new Option('--hold-out <which>', 'the entries that may be hidden').choices([
        'observed',
        'nonNegative',
      ]),
    )
    .option('--race', 'drop each setting once its runs show that it cannot win')
    .option('--random <n>', 'try only n settings, drawn at random', wholeNumber(1))
    .option('--seed <n>', 'for the draw of --random', wholeNumber(-Infinity))
    .option('--out-dir <folder>', "write the best setting's L, S, scores and loadings there");
  addOutputFlags(command, { isSearch: true });
  addInputFlags(command, { labelled: false }).addHelpText('after', HELP).action(run);
}
