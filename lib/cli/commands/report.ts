import type { Command } from 'commander';
import { invalidOption } from '../../base/errors';
import type { Label } from '../../base/types';
import type { ReportOptions } from '../../plot';
import { isApportionment } from '../../plot/apportion/profiles';
import { isClassifier } from '../../plot/classifier/report';
import { isFit, isSearch } from '../../plot/inputs';
import { isPatterns } from '../../plot/patterns/panels';
import type { ModelOrResult } from '../../storage';
import { readMeasurements, type InputFlags } from '../input';
import { addTableFlags, readRows } from '../rows';
import { loadSaved, targetIn } from '../saved';
import { Session, type SessionFlags } from '../session';

interface Flags extends InputFlags, SessionFlags {
  data?: string;
  title?: string;
}

const HELP = `
Examples:
  gensvm-pcp report search.json --out search.html
  gensvm-pcp report model.json --data wine.csv --out model.html`;

/** What a saved result lacks: GenSVM's rows, or the names of PCP's rows and columns. */
async function fromData(
  result: ModelOrResult,
  saved: string,
  flags: Flags,
  session: Session,
): Promise<ReportOptions> {
  if (flags.data === undefined) return {};
  if (isSearch(result)) throw invalidOption('--data adds nothing to the report of a PCP search');
  if (isClassifier(result)) throw invalidOption("--data adds nothing to a classifier's report");
  if (isPatterns(result)) throw invalidOption('--data adds nothing to the report of patterns');
  if (isApportionment(result)) throw invalidOption('--data adds nothing to the report of sources');
  if (isFit(result)) {
    const { rowNames, columnNames } = await readMeasurements(flags.data, flags, session);
    return { rowNames, columnNames };
  }
  const { x, y } = await readRows(flags.data, flags, session, targetIn(result, saved));
  return { x, y: y && !y.includes(null) ? (y as Label[]) : undefined };
}

async function run(saved: string, flags: Flags): Promise<void> {
  const session = await Session.start(flags, [saved, flags.data]);
  const result = await loadSaved(saved);
  const options = await fromData(result, saved, flags, session);
  await session.writeReport(result, { ...options, title: flags.title }, flags.out);
}

export function define(command: Command): void {
  command
    .description('Writes one self-contained HTML page about a saved model, fit or search.')
    .requiredOption('--out <page.html>', 'the page to write')
    .option('--data <file>', "rows for GenSVM's simplex plot, or the names for a PCP fit")
    .option('--title <text>', "the page's heading")
    .option('--quiet', 'print no notes');
  addTableFlags(command, { trains: false, label: 'the one that holds them' })
    .addHelpText('after', HELP)
    .action(run);
}
