// The CSV files of the apportion command.
import { join } from 'node:path';
import type { Apportioned, ApportionResult } from '../apportion';
import { shareOfSpecies } from '../apportion/result/answer';
import { writeAtomically } from '../saving/atomic';
import { csvPieces, matrixCsv, numbered } from './csv';
import type { Session } from './session';

export const APPORTION_TABLES = [
  'profiles',
  'contributions',
  'residuals',
  'species',
  'starts',
  'intervals',
] as const;

type Rows = Pick<Apportioned, 'contributions' | 'residuals'> &
  Pick<ApportionResult, 'rowNames' | 'rowNamesTitle'>;

const blankIfNaN = (value: unknown): unknown => (Number.isNaN(value) ? '' : value);

const recordsCsv = (records: readonly object[]): Iterable<string> =>
  csvPieces(Object.keys(records[0]), records.length, (row) =>
    Object.values(records[row]).map(blankIfNaN),
  );

export function rowTables(
  { rank, species }: ApportionResult,
  rows: Rows,
): Record<'contributions' | 'residuals', () => Iterable<string>> {
  const title = rows.rowNamesTitle ?? 'row';
  return {
    contributions: () =>
      matrixCsv(rows.contributions, numbered('source', rank), title, rows.rowNames),
    residuals: () =>
      matrixCsv(
        rows.residuals,
        species.map(({ name }) => name),
        title,
        rows.rowNames,
      ),
  };
}

export async function writeApportionTables(
  folder: string,
  result: ApportionResult,
  session: Session,
): Promise<void> {
  const { profiles, species, rank, starts } = result;
  const names = species.map(({ name }) => name);
  const { contributions, residuals } = rowTables(result, result);
  const tables: Record<string, Iterable<string>> = {
    profiles: matrixCsv(profiles, names, 'source', numbered('source', rank)),
    contributions: contributions(),
    residuals: residuals(),
    species: recordsCsv(species),
    starts: recordsCsv(starts.map((start, i) => ({ start: i + 1, ...start }))),
    intervals: recordsCsv(elementsOf(result)),
  };
  for (const [name, csv] of Object.entries(tables))
    await writeAtomically(join(folder, `${name}.csv`), csv);
  session.say(`Wrote ${APPORTION_TABLES.map((name) => `${name}.csv`).join(', ')} in ${folder}`);
}

/** A row for each element of the profiles, with all its bounds. */
function elementsOf({
  profiles,
  species,
  rank,
  intervals,
  displacement,
}: ApportionResult): object[] {
  return numbered('source', rank).flatMap((source, k) =>
    species.map(({ name }, j) => ({
      source,
      species: name,
      value: profiles.get(k, j),
      shareOfSpecies: shareOfSpecies(profiles, k, j),
      ...(intervals && {
        bootstrapLower: intervals.lower.get(k, j),
        bootstrapUpper: intervals.upper.get(k, j),
      }),
      ...(displacement && {
        displacementLower: displacement.lower.get(k, j),
        displacementUpper: displacement.upper.get(k, j),
      }),
    })),
  );
}
