import { brokenRule, invalidOption } from '../../base/errors';
import { isRecord } from '../../base/guards';
import type { Dense } from '../../base/matrices';
import { suggest } from '../../base/suggest';
import { boolean, deferred, record, type Check } from '../../input/checks';
import { readGrid } from '../../input/grid';
import { readOptions, type Misplaced, type Schema } from '../../input/options';
import { copyValue } from '../../saving/storable';
import { limitsAsOption, oneLimit, readLimits, type Limits } from '../data/lod';
import { readData } from '../data/observed';
import type { Params, SolverName } from '../fit/options';
import { otherSolvers, PARAM_SCHEMAS, rankError, SOLVER_NAMES } from '../fit/params';
import { rootPcp, rootPcpNoncvx, rrmc } from '../fit/solvers';
import type { UserFunc } from './user-task';

/** The columns that a search writes beside the parameters. */
export interface TableColumns {
  /** The one that marks a row as tried. */
  score: string;
  /** Those of the summary, which a grid may carry back in. */
  carried: Schema;
  /** Those of the table of runs. */
  reserved: readonly string[];
}

export interface GridRow {
  params: Params;
  /** From an earlier search, if the row has a score. */
  figures: Params | null;
}

/** The arguments that all searches share, checked and copied. */
export interface SearchInput {
  solver: SolverName | UserFunc;
  data: Dense;
  rows: GridRow[];
  /** Whether the grid is the table of an earlier search. */
  isTable: boolean;
  constants: Params;
  /** `constants.lod` */
  limits: Limits | null;
}

const BUILT_IN = { rootPcp, rootPcpNoncvx, rrmc };

function readSolver(pcpFunc: unknown): SolverName | UserFunc {
  const name = SOLVER_NAMES.find((known) => known === pcpFunc || BUILT_IN[known] === pcpFunc);
  if (name !== undefined) return name;
  if (typeof pcpFunc === 'function') return pcpFunc as UserFunc;
  const meant = typeof pcpFunc === 'string' ? suggest(pcpFunc, SOLVER_NAMES) : undefined;
  const choices = "rootPcp, rootPcpNoncvx, rrmc, one's name, or a function of your own";
  const hint = meant === undefined ? '' : `; did you mean '${meant}'?`;
  throw invalidOption(brokenRule('pcpFunc', choices, pcpFunc) + hint);
}

/** Advice for a solver's parameter that was given among a search's own options. */
export const belongsInConstants: Misplaced = (name) => {
  const meant = suggest(name, Object.values(PARAM_SCHEMAS).flatMap(Object.keys));
  return meant === undefined ? undefined : `put '${meant}' in the grid or in constants`;
};

const limitOnAxis: Check<number> = (value, path) => {
  if (typeof value !== 'object' || value === null) return oneLimit(value, path);
  const rule = 'one number in a grid (limits per column or per entry go in constants)';
  throw invalidOption(brokenRule(path, rule, value));
};

/** A function of the user's takes whatever names it is given. */
function anyNames(objects: readonly unknown[]): Schema {
  const names = new Set(objects.filter(isRecord).flatMap(Object.keys));
  return Object.fromEntries([...names].map((name) => [name, copyValue]));
}

/** A race adds a column. Its name stays free for a parameter wherever it cannot be that column. */
function withRaceMark(columns: TableColumns, items: unknown[], race: boolean): TableColumns {
  const isMarked = (item: unknown): boolean =>
    isRecord(item) && columns.score in item && typeof item.dropped === 'boolean';
  if (!race && !items.some(isMarked)) return columns;
  return { ...columns, carried: { ...columns.carried, dropped: boolean } };
}

function readRows(grid: unknown, known: Schema | null, usual: TableColumns, race: boolean) {
  const items: unknown[] = Array.isArray(grid) ? grid : [grid];
  const columns = withRaceMark(usual, items, race);
  const given = anyNames(items);
  const isTable = Object.hasOwn(given, columns.score);
  const taken = [...columns.reserved, ...(isTable ? [] : Object.keys(columns.carried))];
  const clash = known ? undefined : taken.find((name) => Object.hasOwn(given, name));
  if (clash !== undefined) {
    throw invalidOption(
      `grid must not have a parameter named '${clash}', which is a column of the result; rename it`,
    );
  }
  const schema = { ...(known ?? given), lod: limitOnAxis, ...columns.carried };
  const rows = readGrid(grid, schema, 'grid', otherSolvers).map((row): GridRow => {
    const entries = Object.entries(row);
    const part = (carried: boolean): Params =>
      Object.fromEntries(
        entries.filter(([name]) => Object.hasOwn(columns.carried, name) === carried),
      );
    const figures = part(true);
    return { params: part(false), figures: figures[columns.score] == null ? null : figures };
  });
  return { rows, isTable };
}

export function readSearchInput(
  call: { mat: unknown; pcpFunc: unknown; grid: unknown; constants: unknown; race: boolean },
  columns: TableColumns,
): SearchInput {
  const data = readData(call.mat, 'mat');
  const solver = readSolver(call.pcpFunc);
  const known = typeof solver === 'string' ? PARAM_SCHEMAS[solver] : null;
  const given = call.constants === undefined ? {} : record(call.constants, 'constants');
  const schema = { ...(known ?? anyNames([given])), lod: deferred };
  const { lod, ...constants }: Params = readOptions(given, schema, 'constants', otherSolvers);
  const limits = readLimits(lod, 'constants.lod', data);
  if (limits) constants.lod = limitsAsOption(limits);
  const tooHigh = known && rankError(constants.r, data);
  if (tooHigh) throw tooHigh;
  return { solver, data, constants, limits, ...readRows(call.grid, known, columns, call.race) };
}

export function refuseNamesInBoth({ rows, constants }: SearchInput, except?: string): void {
  const name = Object.keys(constants).find(
    (key) => key !== except && rows.some(({ params }) => Object.hasOwn(params, key)),
  );
  if (name === undefined) return;
  throw invalidOption(`${name} must be in the grid or in constants, but it is in both`);
}
