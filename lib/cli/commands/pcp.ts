import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import type { Command } from 'commander';
import { addInputFlags, readMeasurements } from '../input';
import {
  addPcpFlags,
  claimTables,
  makeFolder,
  withoutLod,
  fitOnce,
  scaled,
  writeTables,
  type PcpFlags,
} from '../pcp-shared';
import { addOutputFlags, Session } from '../session';
import { axes, singleValues, type Axes } from '../values';

interface Flags extends PcpFlags {
  param?: Axes;
}

const HELP = `
The parameters of rootPcp are lambda, mu, nonNegative, maxIter and tolerance. rootPcpNoncvx takes
those and needs r, the rank. rrmc needs r and takes eta.
With no flag for output, the tables go to a new folder that is named after the file.

Examples:
  gensvm-pcp pcp air.csv --scale rms --out-dir patterns --report air.html
  gensvm-pcp pcp air.csv --scale rms --solver rootPcpNoncvx --param r=3 --param nonNegative=true`;

function unusedFolder(file: string): string {
  const stem = file === '-' ? 'pcp' : `${parse(file).name}-pcp`;
  let folder = stem;
  for (let copy = 2; existsSync(folder); copy++) folder = `${stem}-${copy}`;
  return folder;
}

async function run(file: string, flags: Flags): Promise<void> {
  const params = withoutLod(
    singleValues(flags.param, 'the pcp-search command compares several'),
    flags,
  );
  await makeFolder(flags.outDir);
  const session = await Session.start(flags, [file]);
  const data = scaled(await readMeasurements(file, flags, session), flags, session);
  await claimTables(flags.outDir, session);

  const fit = await fitOnce(data, flags.solver, params, session);
  await session.deliver(fit);
  const hasOutput = flags.outDir || flags.out || flags.report || flags.json;
  const folder = hasOutput ? flags.outDir : unusedFolder(file);
  await makeFolder(folder);
  if (folder !== undefined) await writeTables(folder, fit, data, session);
  await session.writeReport(fit, { rowNames: data.rowNames, columnNames: data.columnNames });
}

export function define(command: Command): void {
  addPcpFlags(command)
    .description('Splits a matrix into recurring patterns L and rare events S.')
    .option('--param <name=value>', 'a parameter; repeat it for more', axes)
    .option('--out-dir <folder>', 'write L, S, scores and loadings there, as CSV');
  addOutputFlags(command, { isSearch: false });
  addInputFlags(command, { labelled: false }).addHelpText('after', HELP).action(run);
}
