import { basename } from 'node:path';
import { Option, type Command } from 'commander';
import { GensvmPcpError } from '../../base/errors';
import { findPatterns } from '../../patterns';
import { NEGATIVES, SCALES, type Fixed } from '../../patterns/options';
import { SOLVER_NAMES } from '../../pcp/fit/params';
import { isPatterns } from '../../plot/patterns/panels';
import { addInputFlags, readMeasurements, type InputFlags } from '../input';
import { applyPatterns } from '../patterns-apply';
import { PATTERN_TABLES, writePatternTables } from '../patterns-tables';
import { addLodFlag, claimTables, makeFolder } from '../pcp-shared';
import { loadSaved } from '../saved';
import { addOutputFlags, Session, type SessionFlags } from '../session';
import { number, wholeNumber } from '../values';

interface Flags extends InputFlags, SessionFlags, Fixed {
  apply?: string;
  outDir?: string;
}

const CHOICES = [
  'rank',
  'eta',
  'solver',
  'scale',
  'negatives',
  'runs',
  'resamples',
  'eventThreshold',
  'race',
  'seed',
] as const;

const HELP = `
With --apply, the output is each new row's strengths as CSV, which --out writes to a file.

Examples:
  gensvm-pcp patterns air.csv --report air.html --out-dir air --out air.json
  gensvm-pcp patterns air.csv --from 2015-01-01 --rank 4
  gensvm-pcp patterns today.csv --apply air.json --out-dir today`;

async function find(file: string, flags: Flags, session: Session): Promise<void> {
  const data = await readMeasurements(file, flags, session, { silent: true });
  const result = await findPatterns(data, {
    ...Object.fromEntries(CHOICES.map((name) => [name, flags[name]])),
    ...session.searchOptions(),
    verbose: !flags.quiet,
  });
  await session.deliver(result, result.notes);
  if (flags.outDir !== undefined) {
    if (result.model) await writePatternTables(flags.outDir, result, result, session);
    else session.say(`There is no answer yet, so nothing is written in ${flags.outDir}.`);
  }
  await session.writeReport(result, {
    title: file === '-' ? undefined : `Sources and events in ${basename(file)}`,
  });
  if (result.rank > 0 && !(flags.outDir ?? flags.report ?? flags.out ?? flags.json)) {
    session.say('For the plots, add --report page.html; for the tables, --out-dir folder.');
  }
}

async function run(file: string, flags: Flags): Promise<void> {
  await makeFolder(flags.outDir);
  const session = await Session.start(flags, [file, flags.apply]);
  await claimTables(flags.outDir, session, PATTERN_TABLES);
  if (flags.apply === undefined) return find(file, flags, session);
  const saved = await loadSaved(flags.apply);
  if (isPatterns(saved)) return applyPatterns(saved, file, flags, session);
  throw new GensvmPcpError('ERR_FILE', `${flags.apply} holds no result of the patterns command`);
}

export function define(command: Command): void {
  const apply = new Option('--apply <saved>', 'explain the file by the sources that --out saved');
  addLodFlag(command)
    .description(
      'Finds the sources of a mixture, their strength in each sample, and one-off events.',
    )
    .option('--out-dir <folder>', 'write profiles, contributions, events, L and S there, as CSV')
    .addOption(apply.conflicts([...CHOICES, 'report', 'checkpoint', 'redis']))
    .optionsGroup('Choices (each is made from the data unless you fix it):')
    .option('--rank <n>', 'the number of sources', wholeNumber(1))
    .option('--eta <value>', "rrmc's eta; a larger one sets less aside", number)
    .addOption(new Option('--solver <name>', 'the kind of PCP').choices(SOLVER_NAMES))
    .addOption(new Option('--scale <how>', "each column's divisor").choices(SCALES))
    .addOption(
      new Option('--negatives <how>', 'what becomes of negative values').choices(NEGATIVES),
    )
    .option('--event-threshold <size>', 'in standard deviations of the noise', number)
    .option('--runs <n>', 'sets of hidden entries', wholeNumber(1))
    .option('--resamples <n>', 'for the intervals and the stability', wholeNumber(0))
    .option('--race', 'drop clearly worse settings early (the default)')
    .option('--no-race', 'give every setting every run')
    .option('--seed <n>', 'for the resamples', wholeNumber(-Infinity));
  addOutputFlags(command, { isSearch: true });
  addInputFlags(command, { labelled: false }).addHelpText('after', HELP).action(run);
}
