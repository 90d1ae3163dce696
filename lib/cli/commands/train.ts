import type { Command } from 'commander';
import { invalidOption } from '../../base/errors';
import { gensvm } from '../..';
import { writeCModel } from '../c-library';
import { addGensvmFlags, PARAMETERS, settingsOf, type GensvmFlags } from '../gensvm-shared';
import { addTableFlags, readLabelledRows } from '../rows';
import { addOutputFlags, Session } from '../session';
import { axes, singleValues } from '../values';

const HELP = `
${PARAMETERS}

Examples:
  gensvm-pcp train wine.csv --param lambda=1e-4 --scale standard --out model.json
  gensvm-pcp train wine.csv --scale standard --param kernel=rbf --param gamma=0.1 --out model.json`;

async function run(file: string, flags: GensvmFlags): Promise<void> {
  if ((flags.out ?? flags.report ?? flags.cModel) === undefined && !flags.json) {
    throw invalidOption('train needs --out, the file to save the model in');
  }
  const params = singleValues(flags.param, 'the grid command compares several');
  const session = await Session.start(flags, [file]);
  if (flags.cModel !== undefined) await session.claim(flags.cModel, '--c-model');
  const rows = await readLabelledRows(file, flags, session);
  const [{ x, y }, settings] = [rows, settingsOf(flags, rows)];
  const model = await session.fit((options) =>
    gensvm(x, y, { ...settings, ...options, ...params }),
  );
  await session.deliver(model, model.notes);
  await session.writeReport(model, { x, y });
  await writeCModel(flags.cModel, model, file, session);
}

export function define(command: Command): void {
  command
    .description('Fits one GenSVM model on all rows, and saves it.')
    .option('--param <name=value>', 'a parameter; repeat it for more', axes);
  addGensvmFlags(command);
  addOutputFlags(command, { isSearch: false });
  addTableFlags(command, { trains: true }).addHelpText('after', HELP).action(run);
}
