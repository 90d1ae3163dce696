import type { Command } from 'commander';
import { formatNumber } from '../../base/format';
import { writeAtomically } from '../../saving/atomic';
import { csvPieces } from '../csv';
import { addInputFlags, readRows, type InputFlags } from '../input';
import { loadSaved, modelIn } from '../saved';
import { Session, type SessionFlags } from '../session';
import { wholeNumber } from '../values';

interface Flags extends InputFlags, SessionFlags {
  withNames?: boolean;
}

const HELP = `
Columns are matched to the model's features by name. If the file has labels too, the accuracy
goes to standard error.

Examples:
  gensvm-pcp predict model.json new.csv > labels.csv
  gensvm-pcp predict search.json test.xlsx --with-names --out labels.csv`;

async function run(saved: string, file: string, flags: Flags): Promise<void> {
  const session = await Session.start(flags, [saved, file]);
  const model = modelIn(await loadSaved(saved), saved);
  const { x, y, rowNames } = await readRows(file, flags, session, model);
  const predictions = await model.predictAsync(x, { cores: flags.cores });

  const labelled = y?.filter((label) => label !== null).length ?? 0;
  const right = predictions.filter((label, row) => label === y?.[row]).length;
  const accuracy = labelled > 0 ? right / labelled : null;
  const csv = flags.withNames
    ? csvPieces(['row', 'prediction'], x.rows, (row) => [
        rowNames?.[row] ?? row + 1,
        predictions[row],
      ])
    : csvPieces(null, x.rows, (row) => [predictions[row]]);

  if (flags.json) process.stdout.write(`${JSON.stringify({ predictions, rowNames, accuracy })}\n`);
  if (flags.out !== undefined) {
    await writeAtomically(flags.out, csv);
    session.say(`Wrote ${flags.out}`);
  } else if (!flags.json) {
    for (const piece of csv) process.stdout.write(piece);
  }

  const classes = new Set(model.classes);
  const unknown = y?.find((label) => label !== null && !classes.has(label));
  if (unknown !== undefined) session.note(`The model has no class ${JSON.stringify(unknown)}.`);
  if (accuracy !== null)
    session.say(`Accuracy: ${formatNumber(accuracy)} (${right} of ${labelled})`);
}

export function define(command: Command): void {
  command
    .description('Prints a label for each row, from a saved model or a saved grid search.')
    .option('--with-names', 'add a header, and a column of row names')
    .option('--out <file>', 'write the labels there instead')
    .option('--json', 'print the labels and the accuracy as JSON')
    .option('--quiet', 'print nothing but the labels')
    .option('--cores <n>', 'threads to use (default: all)', wholeNumber(1));
  addInputFlags(command, { labelled: true }).addHelpText('after', HELP).action(run);
}
