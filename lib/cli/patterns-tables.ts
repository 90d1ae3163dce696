// The CSV files of the patterns command.
import { join } from 'node:path';
import type { Explanation, PatternsResult } from '../patterns';
import { EVENT_HEADER, eventCells, nounFor } from '../patterns/result/answer';
import { writeAtomically } from '../saving/atomic';
import { csvPieces, matrixCsv, numbered } from './csv';
import type { Session } from './session';

export const PATTERN_TABLES = ['profiles', 'contributions', 'events', 'L', 'S'] as const;

/** Some rows as a result explains them: its own, or new ones. */
export type ExplainedRows = Explanation & Pick<PatternsResult, 'rowNames' | 'rowNamesTitle'>;

export function contributionsCsv(result: PatternsResult, rows: ExplainedRows): Iterable<string> {
  const sources = numbered(nounFor(result), result.rank);
  return matrixCsv(rows.contributions, sources, rows.rowNamesTitle ?? 'row', rows.rowNames);
}

export async function writePatternTables(
  folder: string,
  result: PatternsResult,
  rows: ExplainedRows,
  session: Session,
): Promise<void> {
  const columns = result.columnNames ?? numbered('V', result.profiles.columns);
  const { events, rowNames } = rows;
  const title = rows.rowNamesTitle ?? 'row';
  const noun = nounFor(result);
  const eventAt = (i: number): unknown[] =>
    eventCells({ ...events[i], columnName: columns[events[i].column] });
  const tables = {
    profiles: matrixCsv(result.profiles, columns, noun, numbered(noun, result.rank)),
    contributions: contributionsCsv(result, rows),
    events: csvPieces([title, ...EVENT_HEADER.slice(1)], events.length, eventAt),
    L: matrixCsv(rows.L, columns, title, rowNames),
    S: matrixCsv(rows.S, columns, title, rowNames),
  };
  for (const name of PATTERN_TABLES)
    await writeAtomically(join(folder, `${name}.csv`), tables[name]);
  session.say(`Wrote ${PATTERN_TABLES.map((name) => `${name}.csv`).join(', ')} in ${folder}`);
}
