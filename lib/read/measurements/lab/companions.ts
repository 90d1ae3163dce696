// Columns that say something about the measurement beside them: flags, limits and uncertainties.
import { each, filtered, mapped, type Steps } from '../../../base/steps';
import { option } from '../../../base/wording';
import { truthIn } from '../../../table/cells/kinds';
import { isUsuallyMissing } from '../../../table/cells/missing';
import { nameFinder } from '../../../table/match/columns';
import { UNCERTAINTY_WORDS } from '../../../table/roles/not-measured';
import type { Reading } from '../../request/reading';
import { LIMIT_NAME } from '../../rows/limit-rows';
import { allFilled, isSpacer, shortName, type ColumnInfo, type Columns } from '../../table/columns';
import { qualifierOf } from './qualifiers';

/**
 * - `flags`: texts such as `<` and `U`.
 * - `censored`, `detected`: yes or no. The value of a non-detect is its limit.
 * - `commentCodes`: NHANES' 1, beside a value that already is the limit / √2.
 */
export type Role = 'flags' | 'censored' | 'detected' | 'commentCodes' | 'limits' | 'uncertainties';
export type Companions = Partial<Record<Role, ColumnInfo>>;

const WORDS: Array<[Role, string]> = [
  [
    'censored',
    'cen(?:s|sored)?|nd|non.?detect(?:ed)?|bdl|blod|(?:below|lt|<).?(?:lod|m?dl)|(?:lod|nd|bdl).?flag',
  ],
  ['commentCodes', 'lc'],
  ['detected', 'detect(?:ed|ion)?(?:.?flag)?|d'],
  [
    'flags',
    '(?:lab.?|remark.?|result.?|comment.?)?(?:code|cd|flags?|qual(?:ifiers?)?|remarks?|rmk|sign|q|qc)|cen(?:s|sored)?|comment|imputed',
  ],
  ['limits', LIMIT_NAME],
  // With only 0 and 1 in it, a column called `Pb LOD` holds no limits.
  ['censored', LIMIT_NAME],
  ['uncertainties', UNCERTAINTY_WORDS],
];
const SEPARATOR = '[ _.:-]';
/** What makes a repeated name unique, here or in R and pandas. */
const COPY = '(?: \\(\\d+\\)|[._]+\\d+)';
const NAMES = WORDS.map(([role, words]) => ({
  role,
  alone: new RegExp(`^(?:${words})${COPY}?$`, 'i'),
  after: new RegExp(`^(.+?)(?:${SEPARATOR}+|(?=<))[([]?(?:${words})[)\\]]?$`, 'i'),
  before: new RegExp(`^(?:${words})${SEPARATOR}+(.+)$`, 'i'),
}));
const COMMENT_CODE = /^(?:(?:LB|UR)D(\w+?)LC?|(SS\w+)L)$/i;

export function readYesNo(text: string): boolean | undefined {
  // The zero of a SAS transport file, as some programs convert it.
  return /^5\.39\d*e-0?79$/i.test(text) ? false : truthIn(text);
}

const filledCells = ({ cells }: ColumnInfo): string[] =>
  cells.filter((cell) => !isUsuallyMissing(cell));
const isYesNo = (column: ColumnInfo): boolean =>
  allFilled(column, (cell) => readYesNo(cell) !== undefined);

const holdsCommentCodes = (column: ColumnInfo): boolean =>
  allFilled(column, (cell) => /^2(?:\.0+)?$/.test(cell) || readYesNo(cell) !== undefined);

function fits(role: Role, column: ColumnInfo): boolean {
  if (role === 'censored' || role === 'detected') return column.kind !== 'empty' && isYesNo(column);
  if (role === 'flags')
    return isYesNo(column) || !filledCells(column).some((cell) => /^[-<]?[\d.,]+$/.test(cell));
  if (role === 'commentCodes') return column.kind !== 'empty' && holdsCommentCodes(column);
  const hasZeros = filledCells(column).some((cell) => readYesNo(cell) === false);
  return column.kind === 'number' && !(role === 'limits' && hasZeros && isYesNo(column));
}

/** Whether a column holds flags by its cells alone. `ND` throughout would be an analyte. */
function holdsFlags(column: ColumnInfo): boolean {
  return (
    allFilled(column, qualifierOf) && column.cells.some((cell) => /^(?:[<≤]|UJ?|J)$/.test(cell))
  );
}

/** The role of a column whose name, such as `Flag` or `MDL`, does not say what it belongs to. */
export function bareRole(column: ColumnInfo): Role | undefined {
  const named = NAMES.find(({ role, alone }) => alone.test(column.name) && fits(role, column));
  return named?.role ?? (holdsFlags(column) ? 'flags' : undefined);
}

type Finder = (name: string) => ColumnInfo | undefined;

/** Finds an analyte by its name, with or without the unit that follows it. */
function* analyteFinder({ all, named }: Columns): Steps<Finder> {
  const tail = /(?: ?[([].*[)\]]|[ _.:-](?:value|result|conc|val?))$/i;
  const short = yield* nameFinder(
    yield* mapped(all, (column) => ({ column, name: shortName(column).replace(tail, '') })),
  );
  return (name) => named(name) ?? short(name)?.column;
}

function byName(column: ColumnInfo, find: Finder): [Role, ColumnInfo[]] | undefined {
  const [, stem, surplus] = COMMENT_CODE.exec(column.name) ?? [];
  if ((stem ?? surplus) && holdsCommentCodes(column)) {
    const start = column.name.slice(0, 2);
    const names = surplus
      ? [surplus]
      : [`X${stem}`, `C${stem}`, `D${stem}`, `D${stem}SI`, `X${stem}LA`].map(
          (rest) => start + rest,
        );
    const analytes = names.flatMap((name) => find(name) ?? []);
    if (analytes.length > 0 || /LC$/i.test(column.name)) return ['commentCodes', analytes];
  }
  // The last word of PbFlag or NO3Cen.
  const spaced = shortName(column).replace(/(?<=[a-z\d])(?=[A-Z](?:[a-z]{2,}|[A-Z]{2,})$)/, ' ');
  const prefixed = column.name.replace(/^[Ff]lag(?=[A-Z])/, '$& ');
  for (const { role, after, before } of NAMES) {
    const name = (after.exec(spaced) ?? before.exec(prefixed))?.[1];
    const analyte = name === undefined ? undefined : find(name);
    if (analyte && analyte !== column && analyte.kind !== 'text' && fits(role, column))
      return [role, [analyte]];
  }
  return undefined;
}

/** Whether the flags of a table stand after their values, -1, or before them, 1. */
function findSide(
  flags: ColumnInfo[],
  spacers: ColumnInfo[],
  analytes: Map<number, ColumnInfo>,
  reading: Reading,
): number | undefined {
  // An empty column with no name may be one for flags that were never needed.
  for (const beside of [flags, [...flags, ...spacers]]) {
    const sides = [-1, 1].filter((side) => beside.every(({ index }) => analytes.has(index + side)));
    if (sides.length === 1) return sides[0];
  }
  const telling = flags.find((column) =>
    filledCells(column).some((cell) => qualifierOf(cell) === 'below'),
  );
  if (!telling) return undefined;
  throw reading.dataError(
    `${telling.title} holds flags, but it is unclear which values they belong to. Name it after ` +
      `their column, as in "Pb flag", or leave it out with ${option('ignore')}`,
  );
}

/** Columns of numbers, such as `MDL` or `±`, that come again after each of several analytes. */
function* findRepeated(all: ColumnInfo[]): Steps<Array<[ColumnInfo, Role, ColumnInfo]>> {
  const byStem = new Map<string, Array<[ColumnInfo, Role, ColumnInfo]>>();
  let analyte: ColumnInfo | undefined;
  yield* each(all, (column) => {
    const role = bareRole(column);
    if (!role) analyte = column.kind === 'number' ? column : undefined;
    else if (analyte && column.kind === 'number') {
      const stem = column.name.replace(new RegExp(`${COPY}$`), '');
      const group = byStem.get(stem) ?? [];
      group.push([column, role, analyte]);
      byStem.set(stem, group);
    }
  });
  // Q_1, Q_2 and Q_3 in a row are no such thing.
  return [...byStem.values()]
    .filter(
      (group) => group.length > 1 && new Set(group.map((one) => one[2])).size === group.length,
    )
    .flat();
}

export interface Pairing {
  /** For each analyte that has any. */
  companionsOf: Map<ColumnInfo, Companions>;
  roles: Map<ColumnInfo, Role>;
}

/** Pairs companions with their analytes: by name, or else as neighbours. */
export function* pairCompanions(
  columns: ColumnInfo[],
  table: Columns,
  reading: Reading,
): Steps<Pairing> {
  const { all } = table;
  const companionsOf = new Map<ColumnInfo, Companions>();
  const roles = new Map<ColumnInfo, Role>();
  const pair = (column: ColumnInfo, role: Role, analytes: Array<ColumnInfo | undefined>): void => {
    roles.set(column, role);
    for (const analyte of analytes) {
      if (analyte) companionsOf.set(analyte, { [role]: column, ...companionsOf.get(analyte) });
    }
  };
  // An analyte that the options leave out takes its companions with it.
  const find = yield* analyteFinder(table);
  yield* each(columns, (column) => {
    const [role, analytes] = byName(column, find) ?? [];
    if (role && analytes)
      pair(column, role, analytes.length > 0 ? analytes : [all[column.index - 1]]);
  });
  const repeated = yield* findRepeated(all);
  const wanted = new Set(repeated.length > 0 ? columns : []);
  yield* each(repeated, ([column, role, analyte]) => {
    if (wanted.has(column) && !roles.has(column)) pair(column, role, [analyte]);
  });

  const isFlags = (column: ColumnInfo): boolean =>
    holdsFlags(column) ||
    (bareRole(column) === 'flags' && allFilled(column, qualifierOf) && column.name.length > 2);
  const flags = yield* filtered(columns, (column) => !roles.has(column) && isFlags(column));
  const flagged = new Set(flags);
  const isAnalyte = (column: ColumnInfo): boolean =>
    column.kind === 'number' &&
    !roles.has(column) &&
    !flagged.has(column) &&
    !table.identifies(column);
  if (flags.length === 0) return { companionsOf, roles };
  const analytes = new Map(
    (yield* filtered(all, isAnalyte)).map((column) => [column.index, column]),
  );
  const side = findSide(flags, columns.filter(isSpacer), analytes, reading);
  // One column of flags among many analytes speaks of the whole row, or of who knows which.
  const isForRow = flags.length === 1 && analytes.size > 2 && !all[flags[0].index + 1]?.name;
  for (const column of flags) {
    const isPaired = side !== undefined && !(isForRow && !holdsFlags(column));
    pair(column, 'flags', isPaired ? [analytes.get(column.index + side)] : []);
  }
  return { companionsOf, roles };
}
