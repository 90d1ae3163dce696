import { basename } from 'node:path';
import { Option, type Command } from 'commander';
import { apportion, ApportionResult } from '../../apportion';
import type { ApportionOptions } from '../../apportion/options';
import { GensvmPcpError } from '../../base/errors';
import { applySources, readUncertainties, type UncertaintyFlags } from '../apportion-apply';
import { APPORTION_TABLES, writeApportionTables } from '../apportion-tables';
import { categories, readConstraints } from '../apportion-values';
import { addInputFlags, readMeasurements } from '../input';
import { addLodFlag, claimTables, makeFolder } from '../pcp-shared';
import { loadSaved } from '../saved';
import { addOutputFlags, Session } from '../session';
import { number, wholeNumber, words } from '../values';

const CHOICES = [
  'rank',
  'categories',
  'exclude',
  'extraUncertainty',
  'starts',
  'resamples',
  'blockSize',
  'displace',
  'seed',
] as const;

interface Flags extends UncertaintyFlags, Pick<ApportionOptions, (typeof CHOICES)[number]> {
  total?: string;
  constraints?: string;
  apply?: string;
}

const HELP = `
The files of the US EPA's PMF run as they are. A file of constraints is JSON, such as
  [{ "source": "Sulfate", "species": "Zinc", "value": 0 }]
With --apply, the output is each new row's contributions as CSV, which --out writes to a file.

Examples:
  gensvm-pcp apportion con.csv --uncertainties unc.csv --total PM2.5 --report sources.html
  gensvm-pcp apportion con.csv --errors limits.csv --rank 7 --displace --out-dir sources
  gensvm-pcp apportion today.csv --apply sources.json`;

async function fit(file: string, flags: Flags, session: Session): Promise<void> {
  const data = await readMeasurements(file, flags, session, { silent: true });
  const result = await apportion(data, {
    ...Object.fromEntries(CHOICES.map((name) => [name, flags[name]])),
    ...(await readUncertainties(flags)),
    total: flags.total,
    constraints:
      flags.constraints === undefined ? undefined : await readConstraints(flags.constraints),
    ...session.searchOptions(),
    verbose: !flags.quiet,
  });
  await session.deliver(result, result.notes);
  if (flags.outDir !== undefined) {
    if (result.rank > 0) await writeApportionTables(flags.outDir, result, session);
    else session.say(`There is no answer yet, so nothing is written in ${flags.outDir}.`);
  }
  await session.writeReport(result, {
    title: file === '-' ? undefined : `Sources in ${basename(file)}`,
  });
  if (result.rank > 0 && !(flags.outDir ?? flags.report ?? flags.out ?? flags.json)) {
    session.say('For the plots, add --report page.html; for the tables, --out-dir folder.');
  }
}

async function run(file: string, flags: Flags): Promise<void> {
  await makeFolder(flags.outDir);
  const session = await Session.start(flags, [
    file,
    flags.uncertainties,
    flags.errors,
    flags.constraints,
    flags.apply,
  ]);
  await claimTables(flags.outDir, session, APPORTION_TABLES);
  if (flags.apply === undefined) return fit(file, flags, session);
  const saved = await loadSaved(flags.apply);
  if (saved instanceof ApportionResult) return applySources(saved, file, flags, session);
  throw new GensvmPcpError('ERR_FILE', `${flags.apply} holds no result of the apportion command`);
}

export function define(command: Command): void {
  const apply = new Option('--apply <saved>', 'apportion the file to the sources that --out saved');
  addLodFlag(command)
    .description(
      'Finds how much each source contributes to each sample, weighing every measurement by its uncertainty.',
    )
    .option('--uncertainties <file>', 'a table like the data (default: guessed)')
    .addOption(
      new Option(
        '--errors <file>',
        'instead: a row of detection limits and a row of percentages',
      ).conflicts('uncertainties'),
    )
    .option('--total <column>', 'the column of total mass')
    .option('--displace', 'add the displacement intervals')
    .option('--constraints <file>', 'what you know of the sources, as JSON')
    .option(
      '--out-dir <folder>',
      'write profiles, contributions, residuals, species and starts there',
    )
    .addOption(
      apply.conflicts([...CHOICES, 'total', 'constraints', 'report', 'checkpoint', 'redis']),
    )
    .optionsGroup('Choices (each is made from the data unless you fix it):')
    .option('--rank <n>', 'the number of sources', wholeNumber(1))
    .option('--categories <which>', 'auto, strong for all, or such as Zn=weak,Cd=bad', categories)
    .option(
      '--exclude <samples>',
      'names or dates to leave out, such as 2002-07-04,2002-07-07',
      words,
    )
    .option('--extra-uncertainty <share>', 'of each value, added to its uncertainty', number)
    .option('--starts <n>', 'random starts', wholeNumber(1))
    .option('--resamples <n>', 'for the intervals and the stability', wholeNumber(0))
    .option(
      '--block-size <n>',
      'consecutive samples that a resample draws together',
      wholeNumber(1),
    )
    .option('--seed <n>', 'for the starts and the resamples', wholeNumber(-Infinity));
  addOutputFlags(command, { isSearch: true });
  addInputFlags(command, { labelled: false }).addHelpText('after', HELP).action(run);
}
