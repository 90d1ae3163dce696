#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { GensvmPcpError, type ErrorCode } from '../base/errors';

/** Each command's file exports `define`, which adds its options and its action. */
interface CommandModule {
  define(command: Command): void;
}

const COMMANDS: Array<[usage: string, summary: string, load: () => CommandModule]> = [
  [
    'classify <file>',
    'from a table to a classifier and its score',
    () => require('./commands/classify'),
  ],
  ['grid [file]', 'tune GenSVM by cross-validation', () => require('./commands/grid')],
  ['train <file>', 'fit one GenSVM model and save it', () => require('./commands/train')],
  ['predict <model> <file>', 'predict a label for each row', () => require('./commands/predict')],
  [
    'apportion <file>',
    'how much each source contributes to each sample',
    () => require('./commands/apportion'),
  ],
  [
    'patterns <file>',
    'find the recurring patterns and the one-off events in measurements',
    () => require('./commands/patterns'),
  ],
  ['pcp <file>', 'split a matrix into patterns and rare events', () => require('./commands/pcp')],
  ['pcp-search <file>', 'tune PCP on hidden entries', () => require('./commands/pcp-search')],
  ['report <saved>', 'turn a saved result into an HTML page', () => require('./commands/report')],
  ['worker', 'run the tasks of searches on other machines', () => require('./commands/worker')],
  ['info', 'show the versions and the back end in use', () => require('./commands/info')],
];

const EXAMPLES = `
A file may be CSV, TSV, Excel (.xlsx), ARFF, JSON, JSON Lines, Parquet or SAS transport, and one
with labels also LIBSVM or GenSVM's own format; - is standard input.

Examples:
  gensvm-pcp apportion con.csv --uncertainties unc.csv --total PM2.5 --report sources.html
  gensvm-pcp patterns air.csv --report air.html --out-dir air
  gensvm-pcp classify flowers.csv --label species --out model.json --report flowers.html
  gensvm-pcp predict model.json new-flowers.csv --probabilities > answers.csv
  gensvm-pcp grid flowers.csv --label species --grid full --scale standard
  gensvm-pcp pcp-search air.csv --solver rrmc --scale rms --report air.html
  gensvm-pcp pcp air.csv --scale rms --out-dir patterns
  gensvm-pcp grid --help`;

/** Failures that no change to the command line or the data is sure to mend. */
const NOT_USAGE: ErrorCode[] = ['ERR_NUMERIC', 'ERR_EXECUTOR', 'ERR_NATIVE_LOAD'];

/** A URL in the wrong place comes back in the message. */
function printError(text: string): void {
  process.stderr.write(text.replace(/(rediss?:\/\/)\S*@/g, '$1***@'));
}

function createProgram(words: string[]): Command {
  const { version } = require('../../package.json') as { version: string };
  const program = new Command('gensvm-pcp')
    .description(
      'Classifies the rows of a table, and finds the patterns and sources in measurements.',
    )
    .version(version)
    .addHelpText('after', EXAMPLES)
    .configureOutput({ outputError: printError })
    .exitOverride();
  for (const [usage, summary, load] of COMMANDS) {
    const command = program.command(usage).summary(summary);
    // Loading only the command that is named keeps --help nearly as quick as Node itself.
    if (words.includes(command.name())) load().define(command);
  }
  return program;
}

function exitCodeFor(error: unknown): number {
  // Commander has printed its message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (!(error instanceof GensvmPcpError)) throw error;
  printError(`error: ${error.message}\n`);
  return NOT_USAGE.includes(error.code) ? 1 : 2;
}

// A reader such as `head` may leave early. Files that were asked for are still written.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  process.stderr.write(`error: cannot write to standard output: ${error.message}\n`);
  process.exitCode = 2;
});
process.stderr.on('error', () => undefined);

// The command has no requests that its fits should give way to.
process.env.GENSVM_PCP_NICE ||= '0';

createProgram(process.argv.slice(2))
  .parseAsync()
  .catch((error: unknown) => {
    process.exitCode = exitCodeFor(error);
  });
