// A saved result of the patterns command meets a new file.
import { formatCount } from '../base/format';
import type { PatternsResult } from '../patterns';
import { eventLines } from '../patterns/result/print';
import { writeAtomically } from '../saving/atomic';
import { readMeasurements, type InputFlags } from './input';
import { contributionsCsv, writePatternTables, type ExplainedRows } from './patterns-tables';
import type { Session, SessionFlags } from './session';

type Flags = InputFlags & SessionFlags & { outDir?: string };

/** The strengths are the output, as CSV. The events go with the notes, unless a table gets them. */
export async function applyPatterns(
  result: PatternsResult,
  file: string,
  flags: Flags,
  session: Session,
): Promise<void> {
  const data = await readMeasurements(file, flags, session);
  const { rowNames, rowNamesTitle } = data;
  const rows: ExplainedRows = { ...result.transform(data), rowNames, rowNamesTitle };
  const { events, warnings } = rows;

  if (flags.json) {
    const contributions = rows.contributions.to2DArray();
    process.stdout.write(`${JSON.stringify({ rowNames, contributions, events, warnings })}\n`);
  } else if (flags.out === undefined && flags.outDir === undefined) {
    for (const piece of contributionsCsv(result, rows)) process.stdout.write(piece);
  }
  const counted = `One-off events in the new rows: ${formatCount(events.length)}.`;
  for (const line of [counted, ...eventLines(events)]) session.say(line);
  session.warn(...warnings);
  if (flags.out !== undefined) {
    await writeAtomically(flags.out, contributionsCsv(result, rows));
    session.say(`Wrote ${flags.out}`);
  }
  if (flags.outDir !== undefined) await writePatternTables(flags.outDir, result, rows, session);
}
