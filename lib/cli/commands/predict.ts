import type { Command } from 'commander';
import type { Matrix } from 'ml-matrix';
import { invalidOption } from '../../base/errors';
import { formatNumber } from '../../base/format';
import type { Label } from '../../base/types';
import { selectRows } from '../../input/features';
import { isApportionment } from '../../plot/apportion/profiles';
import { isPatterns } from '../../plot/patterns/panels';
import type { RowExplanation } from '../../predict/answers';
import type { DecisionOptions } from '../../predict/costs';
import type { Examples } from '../../read/records/examples';
import { writeAtomically } from '../../saving/atomic';
import { selectTableRows } from '../../table/columns';
import { applySources } from '../apportion-apply';
import { csvPieces, numbered } from '../csv';
import { addDecisionFlags } from '../gensvm-shared';
import { applyPatterns } from '../patterns-apply';
import { addTableFlags, predictRows, readRows, type TableFlags } from '../rows';
import { loadSaved, targetIn } from '../saved';
import { Session, type SessionFlags } from '../session';
import { wholeNumber } from '../values';

interface Flags extends TableFlags, SessionFlags, DecisionOptions {
  explain?: boolean;
  strict?: boolean;
  withNames?: boolean;
  probabilities?: boolean;
}

interface Answers {
  classes: readonly Label[];
  predictions: Label[];
  probabilities: Matrix | null;
  explanations: RowExplanation<Label>[] | null;
}

const REASONS_SHOWN = 3;
const QUIETLY = { onDoubt: (): void => undefined };

function rowOf(x: Examples['x'], row: number): object {
  if ('get' in x) return x.getRow(row);
  return 'rowStarts' in x
    ? selectRows(x, Int32Array.of(row))
    : selectTableRows(x, Int32Array.of(row));
}

function reasonsIn({ columns }: RowExplanation<Label>): unknown[] {
  return Array.from({ length: REASONS_SHOWN }, (_, i) => {
    const { column, value, effect } = columns.at(i) ?? {};
    return effect === undefined
      ? ['', '']
      : [`${column}=${String(value ?? '').slice(0, 60)}`, Number(effect.toPrecision(3))];
  }).flat();
}

const HELP = `
Columns are matched to the model's features by name. If the file has labels too, the accuracy
goes to standard error. With --probabilities, or a model from classify, the file's column of IDs
stands beside the answers; --row-names picks another, and --no-row-names none.
With what patterns or apportion saved, it prints the sources' contributions, as their --apply does.

Examples:
  gensvm-pcp predict model.json new.csv > labels.csv
  gensvm-pcp predict model.json new.jsonl --probabilities --row-names customer
  gensvm-pcp predict search.json test.xlsx --with-names --out labels.csv`;

/** `idTitle` heads the column of row names. With neither that nor probabilities, there is no header. */
function toCsv(answers: Answers, rowNames: Examples['rowNames'], idTitle: string | null) {
  const { classes, predictions, probabilities, explanations } = answers;
  const header = [
    ...(idTitle === null ? [] : [idTitle]),
    'prediction',
    ...(probabilities ? classes.map((label) => `P(${label})`) : []),
    ...(explanations
      ? numbered('', REASONS_SHOWN).flatMap((i) => [`reason${i}`, `effect${i}`])
      : []),
  ];
  return csvPieces(header.length > 1 ? header : null, predictions.length, (row) => [
    ...(idTitle === null ? [] : [rowNames?.[row] ?? row + 1]),
    predictions[row],
    ...(probabilities?.getRow(row).map((share) => Number(share.toPrecision(7))) ?? []),
    ...(explanations ? reasonsIn(explanations[row]) : []),
  ]);
}

async function run(saved: string, file: string, flags: Flags): Promise<void> {
  const session = await Session.start(flags, [saved, file]);
  const result = await loadSaved(saved);
  if (isApportionment(result) && !flags.probabilities)
    return applySources(result, file, flags, session);
  if (isPatterns(result) && !flags.probabilities)
    return applyPatterns(result, file, flags, session);
  const { model, origin } = targetIn(result, saved);
  if (flags.probabilities && !model.hasProbabilities) {
    throw invalidOption(
      `the model in ${saved} has no probabilities; make one with classify, or with --probability`,
    );
  }
  const rows = await readRows(file, flags, session, { model, origin });
  const [{ x, y, rowNames, rowNamesTitle }, { classes }] = [rows, model];
  const { costs, threshold } = flags;
  const { predictions, doubts } = await predictRows(model, rows, flags, session);
  const probabilities = flags.probabilities ? model.predictProba(x, QUIETLY) : null;
  const explanations = flags.explain
    ? predictions.map((_, row) => model.explain(rowOf(x, row), { ...QUIETLY, costs, threshold }))
    : null;

  const labelled = y?.filter((label) => label !== null).length ?? 0;
  const right = predictions.filter((label, row) => label === y?.[row]).length;
  const accuracy = labelled > 0 ? right / labelled : null;
  const keepsIds = rowNames !== null && (origin !== undefined || probabilities !== null);
  const idTitle = keepsIds ? (rowNamesTitle ?? 'row') : flags.withNames ? 'row' : null;
  const csv = toCsv({ classes, predictions, probabilities, explanations }, rowNames, idTitle);

  if (flags.json) {
    const shares = probabilities && { classes, probabilities: probabilities.to2DArray() };
    const answer = {
      predictions,
      rowNames,
      accuracy,
      ...shares,
      ...(doubts > 0 && { doubts }),
      ...(explanations && { explanations }),
    };
    process.stdout.write(`${JSON.stringify(answer)}\n`);
  }
  if (flags.out !== undefined) {
    await writeAtomically(flags.out, csv);
    session.say(`Wrote ${flags.out}`);
  } else if (!flags.json) {
    for (const piece of csv) process.stdout.write(piece);
  }

  const known = new Set(classes);
  const unknown = y?.find((label) => label !== null && !known.has(label));
  if (unknown !== undefined) session.note(`The model has no class ${JSON.stringify(unknown)}.`);
  if (accuracy !== null)
    session.say(`Accuracy: ${formatNumber(accuracy)} (${right} of ${labelled})`);
}

export function define(command: Command): void {
  addDecisionFlags(command)
    .description('Prints a label for each row, from what classify, grid or train saved.')
    .option('--probabilities', 'add a column for each class, with its probability')
    .option('--explain', 'add the three columns that weigh most in each answer; --json has all')
    .option('--strict', 'refuse a file with unknown levels, new gaps or far-out numbers')
    .option('--with-names', 'add a header, and a column of row names')
    .option('--out <file>', 'write the labels there instead')
    .option('--json', 'print the labels and the accuracy as JSON')
    .option('--quiet', 'print nothing but the labels')
    .option('--cores <n>', 'threads to use (default: all)', wholeNumber(1));
  addTableFlags(command, { trains: false, label: 'the one that holds them' })
    .addHelpText('after', HELP)
    .action(run);
}
