// What the pcp and pcp-search commands have in common.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Option, type Command } from 'commander';
import type { Matrix } from 'ml-matrix';
import { GensvmPcpError, invalidData, invalidOption, messageOf } from '../base/errors';
import { atOnce } from '../base/steps';
import { readDense, toMatrix } from '../input/matrix';
import { readOptions } from '../input/options';
import { readLimits, type Lod } from '../pcp/data/lod';
import { scaleColumns } from '../pcp/data/scaling';
import type { Params, RrmcOptions, SolverName } from '../pcp/fit/options';
import { otherSolvers, PARAM_SCHEMAS, SOLVER_NAMES } from '../pcp/fit/params';
import type { PcpResult } from '../pcp/fit/result';
import { rootPcp, rootPcpNoncvx, rrmc } from '../pcp/fit/solvers';
import type { NamedMatrix } from '../read/matrix';
import { writeAtomically } from '../saving/atomic';
import { matrixCsv, numbered } from './csv';
import { noteUnevenScales, type InputFlags } from './input';
import type { Session, SessionFlags } from './session';
import { limits } from './values';

export interface PcpFlags extends InputFlags, SessionFlags {
  solver: SolverName;
  scale?: 'none' | 'rms' | 'sd' | 'standard';
  outDir?: string;
}

const TABLES = ['L', 'S', 'scores', 'loadings'] as const;

export function addLodFlag(command: Command): Command {
  return command.option('--lod <limit>', 'the limit of detection: 0.05, or Pb=0.05,As=0.1', limits);
}

export function addPcpFlags(command: Command): Command {
  return addLodFlag(command)
    .addOption(new Option('--solver <name>', 'the method').choices(SOLVER_NAMES).default('rootPcp'))
    .addOption(
      new Option('--scale <how>', 'scale each column first').choices([
        'none',
        'rms',
        'sd',
        'standard',
      ]),
    );
}

/** The matrix and its limits, scaled as the flags say. */
export function scaled(data: NamedMatrix, flags: PcpFlags, session: Session): NamedMatrix {
  if (!flags.scale) noteUnevenScales(data.matrix, 'rms', session);
  if (!flags.scale || flags.scale === 'none') return data;

  const dense = readDense(data.matrix, 'the matrix', { missing: true });
  const lod = readLimits(data.lod, 'lod', dense);
  try {
    const [scaledLod] = atOnce(scaleColumns(dense, lod ? [lod] : [], flags.scale, []));
    session.note(`Each column is scaled (${flags.scale}), and L and S are in those units.`);
    return { ...data, matrix: toMatrix(dense), lod: scaledLod && toMatrix(scaledLod) };
  } catch (error) {
    if (!(error instanceof GensvmPcpError)) throw error;
    const message = error.message.replace('scaleFunc', '--scale');
    throw invalidData(inFileTerms(message, data));
  }
}

/** The library's indices and options mean nothing to someone who has only the file. */
export function inFileTerms(message: string, { rowNames, columnNames }: NamedMatrix): string {
  const rename = (_: string, noun: string, list: string): string => {
    const names = noun.startsWith('row') ? rowNames : columnNames;
    const nameOf = (index: string): string =>
      JSON.stringify(names?.[Number(index)] ?? Number(index) + 1);
    return `${noun} ${list.replace(/\d+/g, nameOf)}`;
  };
  return message
    .replace(/\b(rows?|columns?) (\d+(?:, \d+)*)/g, rename)
    .replace('(scaleColumns, or scaleFunc in a search)', '(--scale rms)')
    .replace(/make (it|its codes for a missing value) NaN/, 'name $1 with --missing')
    .replace(
      /^(nothing is observed in row.*), so L and S are 0 there$/s,
      '$1, so the tables are blank there',
    );
}

/** A `lod` among the parameters is `--lod`: it is in the file's units, and joins the file's limits. */
export function withoutLod({ lod, ...params }: Params, flags: PcpFlags): Params {
  if (lod !== undefined && flags.lod !== undefined) throw invalidOption('lod is given twice');
  flags.lod ??= lod as number | undefined;
  return params;
}

/** The limits in the shortest form that holds them, which is what the result will show. */
export function compactLod({ lod }: NamedMatrix): Lod | undefined {
  if (!lod) return undefined;
  const first = lod.getRow(0);
  for (let row = 1; row < lod.rows; row++) {
    if (first.some((limit, column) => limit !== lod.get(row, column))) return lod;
  }
  return first.every((limit) => limit === first[0]) ? first[0] : first;
}

export async function fitOnce(
  data: NamedMatrix,
  solver: SolverName,
  given: Params,
  session: Session,
): Promise<PcpResult> {
  const params = {
    lod: compactLod(data),
    ...readOptions(given, PARAM_SCHEMAS[solver], '--param', otherSolvers),
  };
  const solve = { rootPcp, rootPcpNoncvx, rrmc }[solver];
  const fit = await session.fit<PcpResult>((run) =>
    solve(data.matrix, { ...params, ...run } as RrmcOptions),
  );
  fit.warnings = fit.warnings.map((warning) => inFileTerms(warning, data));
  return fit;
}

/** Comes before the session starts, so that other outputs may lie in the folder too. */
export async function makeFolder(folder: string | undefined): Promise<void> {
  if (folder === undefined) return;
  await mkdir(folder, { recursive: true }).catch((cause: unknown) => {
    throw new GensvmPcpError('ERR_FILE', `cannot make ${folder}: ${messageOf(cause)}`, { cause });
  });
}

export async function claimTables(
  folder: string | undefined,
  session: Session,
  tables: readonly string[] = TABLES,
): Promise<void> {
  if (folder === undefined) return;
  for (const name of tables) await session.claim(join(folder, `${name}.csv`), '--out-dir');
}

/** A fit has zeros for a row with nothing observed, which in a table would pass for measurements. */
function withBlankRows(matrix: Matrix, { matrix: observed }: NamedMatrix): Matrix {
  let copy: Matrix | undefined;
  for (let row = 0; row < observed.rows; row++) {
    if (!observed.getRow(row).every(Number.isNaN)) continue;
    (copy ??= matrix.clone()).mulRow(row, NaN);
  }
  return copy ?? matrix;
}

export async function writeTables(
  folder: string,
  fit: PcpResult,
  data: NamedMatrix,
  session: Session,
): Promise<void> {
  const columns = data.columnNames ?? numbered('V', fit.L.columns);
  const patterns = numbered('pattern', fit.rank);
  const byRow = (matrix: Matrix, header: string[]): Iterable<string> =>
    matrixCsv(withBlankRows(matrix, data), header, data.rowNamesTitle ?? '', data.rowNames);
  const tables = {
    L: byRow(fit.L, columns),
    S: byRow(fit.S, columns),
    scores: byRow(fit.scores, patterns),
    loadings: matrixCsv(fit.loadings, patterns, 'variable', columns),
  };
  for (const name of TABLES) await writeAtomically(join(folder, `${name}.csv`), tables[name]);
  session.say(`Wrote L.csv, S.csv, scores.csv and loadings.csv in ${folder}`);
}
