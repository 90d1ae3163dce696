// The files of uncertainties, and a saved result of the apportion command that meets a new file.
import { join } from 'node:path';
import type { ApportionResult, UncertaintyOptions } from '../apportion';
import { readMatrix } from '../read/matrix';
import { writeAtomically } from '../saving/atomic';
import { rowTables } from './apportion-tables';
import { matrixOptionsOf, readMeasurements, sourceOf, type InputFlags } from './input';
import { showApplied } from './patterns-apply';
import type { Session, SessionFlags } from './session';

export interface UncertaintyFlags extends InputFlags, SessionFlags {
  uncertainties?: string;
  errors?: string;
  outDir?: string;
}

/** Uncertainties are laid out like the data, so the same flags read them. */
export async function readUncertainties(flags: UncertaintyFlags): Promise<UncertaintyOptions> {
  const { uncertainties, errors } = flags;
  const { from, to, long, lod: _, ...options } = matrixOptionsOf(flags);
  if (errors !== undefined)
    return { errors: await readMatrix(sourceOf(errors), { ...options, rowNames: undefined }) };
  return uncertainties === undefined
    ? {}
    : { uncertainties: await readMatrix(sourceOf(uncertainties), { ...options, from, to, long }) };
}

export async function applySources(
  result: ApportionResult,
  file: string,
  flags: UncertaintyFlags,
  session: Session,
): Promise<void> {
  const data = await readMeasurements(file, flags, session);
  const rows = { ...data, ...result.transform(data, await readUncertainties(flags)) };
  const tables = rowTables(result, rows);
  await showApplied(rows, tables.contributions, flags, session);
  if (flags.outDir === undefined) return;
  for (const [name, csv] of Object.entries(tables))
    await writeAtomically(join(flags.outDir, `${name}.csv`), csv());
  session.say(`Wrote contributions.csv and residuals.csv in ${flags.outDir}`);
}
