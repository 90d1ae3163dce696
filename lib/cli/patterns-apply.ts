// A saved result of the patterns command meets a new file.
import { formatCount } from '../base/format';
import type { PatternsResult } from '../patterns';
import { eventLines } from '../patterns/result/print';
import { writeAtomically } from '../saving/atomic';
import { readMeasurements, type InputFlags } from './input';
import { contributionsCsv, writePatternTables, type ExplainedRows } from './patterns-tables';
import type { Session, SessionFlags } from './session';

type Flags = InputFlags & SessionFlags & { outDir?: string };

/** The contributions are the output, as CSV. The events go with the notes. */
export async function showApplied(
  rows: Pick<ExplainedRows, 'rowNames' | 'contributions' | 'events' | 'warnings'>,
  csv: () => Iterable<string>,
  flags: Flags,
  session: Session,
): Promise<void> {
  const { rowNames, events, warnings } = rows;
  if (flags.json) {
    const contributions = rows.contributions.to2DArray();
    process.stdout.write(`${JSON.stringify({ rowNames, contributions, events, warnings })}\n`);
  } else if (flags.out === undefined && flags.outDir === undefined) {
    for (const piece of csv()) process.stdout.write(piece);
  }
  const counted = `One-off events in the new rows: ${formatCount(events.length)}.`;
  for (const line of [counted, ...eventLines(events)]) session.say(line);
  session.warn(...warnings);
  if (flags.out === undefined) return;
  await writeAtomically(flags.out, csv());
  session.say(`Wrote ${flags.out}`);
}

export async function applyPatterns(
  result: PatternsResult,
  file: string,
  flags: Flags,
  session: Session,
): Promise<void> {
  const data = await readMeasurements(file, flags, session);
  const { rowNames, rowNamesTitle } = data;
  const rows: ExplainedRows = { ...result.transform(data), rowNames, rowNamesTitle };
  await showApplied(rows, () => contributionsCsv(result, rows), flags, session);
  if (flags.outDir !== undefined) await writePatternTables(flags.outDir, result, rows, session);
}
