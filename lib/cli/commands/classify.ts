import { access } from 'node:fs/promises';
import { Option, type Command } from 'commander';
import { GensvmPcpError, invalidData, invalidOption } from '../../base/errors';
import type { Label } from '../../base/types';
import { tuneClassifier, type ClassifierResult } from '../../classify';
import { verdictsOf } from '../../classify/assess/held-out';
import { EFFORT_NAMES, type EffortName } from '../../classify/effort';
import { goalOf, type ClassifierScorer } from '../../classify/goal';
import { readSource } from '../../classify/prepare/source';
import { rowsWhere } from '../../classify/problem';
import type { DecisionOptions } from '../../predict/costs';
import { readTable } from '../../read';
import { systemReason } from '../../saving/atomic';
import { selectTableRows, type Table } from '../../table/columns';
import { addDecisionFlags, SCORERS } from '../gensvm-shared';
import { count, sourceOf } from '../input';
import { addTableFlags, readRows, tableOptionsOf, type TableFlags } from '../rows';
import { targetIn } from '../saved';
import { addOutputFlags, Session, type SessionFlags } from '../session';
import { wholeNumber, words } from '../values';

interface Flags extends TableFlags, SessionFlags, DecisionOptions {
  text?: string[];
  order?: string;
  sampleWeights?: string;
  keep?: string[];
  groups?: string;
  test?: string;
  scoring?: ClassifierScorer;
  effort?: EffortName;
}

const HELP = `
IDs and constant columns are set aside, and so are dates and free text unless they clearly help.
The estimate is from rows that neither the fit nor the choice of settings saw.
${SCORERS} So are logLoss, averagePrecision, and f1:CLASS.

Examples:
  gensvm-pcp classify penguins.csv --label species --out model.json --report penguins.html
  gensvm-pcp classify visits.parquet --label outcome --groups patient --ignore billed
  gensvm-pcp classify train.csv --label spam --test test.csv --scoring rocAuc --json
  gensvm-pcp predict model.json new-penguins.csv --probabilities`;

/** Before the search, so that a slip costs no time. */
async function requireTestFile(test: string, file: string): Promise<void> {
  if (test === '-' && file === '-') throw invalidOption('only one file can be standard input');
  if (test === '-') return;
  await access(test).catch((cause: unknown) => {
    throw new GensvmPcpError('ERR_FILE', `${test} cannot be read: ${systemReason(cause)}`, {
      cause,
    });
  });
}

async function withTestScore(
  result: ClassifierResult,
  flags: Flags,
  session: Session,
): Promise<ClassifierResult> {
  if (flags.test === undefined || !result.model) return result;
  // The model asks for its own columns, wherever they stand in this file.
  const reading = { ...flags, label: undefined, ignore: undefined, categorical: undefined };
  const { x, y } = await readRows(flags.test, reading, session, targetIn(result, flags.test));
  const rows = rowsWhere(x.rows, (row) => (y?.[row] ?? null) !== null);
  if (!y || rows.length === 0) {
    throw invalidData(
      `${flags.test} has no labels in ${JSON.stringify(result.label)} to test against; ` +
        'the predict command labels such rows',
    );
  }
  const labels = Array.from(rows, (row) => y[row] as Label);
  const unknown = labels.find((label) => !result.classes.includes(label));
  if (unknown !== undefined) session.note(`The model has no class ${JSON.stringify(unknown)}.`);
  // The model's own classes come first, so that a score of one class means the same one.
  const classes = [...new Set([...result.classes, ...labels])];
  const truth = { classes, codes: Int32Array.from(labels, (label) => classes.indexOf(label)) };
  const trial = {
    model: result.model,
    rows: rows.map((_, at) => at),
    x: selectTableRows(x as Table, rows),
  };
  const goal = goalOf(
    result.options.scoring as ClassifierScorer,
    classes,
    result.classCounts,
    null,
  );
  const score = goal.score(await verdictsOf([trial], { y: truth }, { cores: flags.cores }));
  return result.withTest({ score, rows: rows.length });
}

async function run(file: string, flags: Flags): Promise<void> {
  const session = await Session.start(flags, [file, flags.test]);
  if (flags.test !== undefined) await requireTestFile(flags.test, file);
  const table = await readTable(sourceOf(file), tableOptionsOf(flags));
  const {
    categorical,
    groups,
    scoring,
    effort,
    seed,
    text,
    order,
    sampleWeights,
    costs,
    threshold,
    mergeSpellings,
  } = flags;
  const keep = flags.rowNames === false ? table.names : flags.keep;
  const label = table.labelName ?? readSource(table, { groups, order, sampleWeights }).label;
  session.say(
    `Read ${count(table.rows, 'row')} of ${count(table.fileColumns.length, 'column')}, ` +
      `with ${JSON.stringify(label)} as the label.`,
  );
  let result = await tuneClassifier(table, {
    ...{ keep, categorical, groups, scoring, effort, seed },
    ...{ text, order, sampleWeights, costs, threshold, mergeSpellings },
    verbose: !flags.quiet,
    ...session.searchOptions(),
  });
  try {
    result = await withTestScore(result, flags, session);
  } finally {
    // A fault in the test file must not cost the model.
    await session.deliver(result, result.notes);
    await session.writeReport(result, {});
  }
}

export function define(command: Command): void {
  addDecisionFlags(command)
    .description('Tunes a classifier on an ordinary table, and estimates how well it will do.')
    .option('--order <column>', 'orders the rows in time, so that only later rows are tested')
    .option('--sample-weights <column>', 'what each row counts for')
    .option('--text <columns>', 'columns whose words are to be learnt from in any case', words)
    .option('--groups <column>', 'rows that share its value are never split, as a patient’s visits')
    .option('--keep <columns>', 'columns to use, although they look like IDs or dates', words)
    .option('--test <file>', 'labelled rows to score the final model on')
    .option('--scoring <name>', 'what to tune for and estimate (default: accuracy)')
    .addOption(
      new Option('--effort <level>', 'how much to search (default: normal)').choices(EFFORT_NAMES),
    )
    .option('--seed <n>', 'shuffles the folds (default: 0)', wholeNumber(-Infinity));
  addOutputFlags(command, { isSearch: true });
  addTableFlags(command, { trains: true, label: 'the plain candidate' })
    .addHelpText('after', HELP)
    .action(run);
}
