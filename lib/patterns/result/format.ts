// The checks of a saved result.
import { types } from 'node:util';
import { invalidData } from '../../base/errors';
import {
  boolean,
  listOf,
  nullable,
  oneOf,
  positive,
  record,
  rule,
  text,
  wholeNumber,
} from '../../input/checks';
import type { Shape } from '../../input/matrix';
import { SOLVER_NAMES } from '../../pcp/fit/params';
import { VanillaSearchResult } from '../../pcp/vanilla/result';
import { anyNumber, matrix, tableOf, withFields } from '../../saving/fields';
import { asDecoded } from '../../saving/saved';
import type { PatternsFields } from './result';

export const PATTERNS_FORMAT = { kind: 'patternsResult', formatVersion: 1 };

const count = wholeNumber(0);
const numbers = listOf(anyNumber);
const doubles = rule('an array of doubles', types.isFloat64Array);

const model = withFields({
  columns: listOf(count),
  scales: listOf(positive),
  zeroesNegatives: boolean,
  background: numbers,
  lod: nullable(numbers),
  sources: withFields({
    profiles: withFields({ rows: count, columns: count, data: doubles }),
    centres: doubles,
    spreads: doubles,
    nonNegative: boolean,
  }),
  noise: withFields({
    constant: doubles,
    proportional: doubles,
    above: anyNumber,
    below: anyNumber,
  }),
});

export const EVENT_TABLE = tableOf({
  row: count,
  column: count,
  rowName: nullable(text),
  columnName: nullable(text),
  observed: anyNumber,
  expected: anyNumber,
  size: anyNumber,
});

/** @internal */
export const TABLE_AND_CALL = {
  rowNames: nullable(listOf(text)),
  columnNames: nullable(listOf(text)),
  rowNamesTitle: nullable(text),
  dates: nullable(numbers),
  options: record,
  totalTime: anyNumber,
  notes: listOf(text),
  warnings: listOf(text),
};

/** @internal */
export const haveLength = (
  length: number,
  ...lists: (ArrayLike<unknown> | null | undefined)[]
): boolean => lists.every((list) => !list || list.length === length);

export const FIELDS = {
  status: oneOf(['complete', 'aborted']),
  rank: count,
  solver: oneOf(SOLVER_NAMES),
  params: record,
  search: nullable((value, path) => VanillaSearchResult.fromJSON(asDecoded(record(value, path)))),
  ranks: tableOf({ rank: count, params: record, relErr: anyNumber, runs: count, tied: boolean }),
  scales: listOf(positive),
  relErr: anyNumber,
  baseline: anyNumber,
  signed: boolean,
  profiles: matrix,
  contributions: matrix,
  shares: numbers,
  L: matrix,
  S: matrix,
  events: EVENT_TABLE,
  intervals: nullable(withFields({ lower: matrix, upper: matrix })),
  stability: nullable(numbers),
  ...TABLE_AND_CALL,
  model: nullable(model),
};

/** @internal */
export function requireAgreement(fields: PatternsFields): void {
  const { rank, L, S, profiles, contributions, intervals, model } = fields;
  const has = (shape: Shape | undefined, rows: number, columns: number): boolean =>
    !shape || (shape.rows === rows && shape.columns === columns);
  const { sources, noise, columns = [] } = model ?? {};
  const agree =
    has(S, L.rows, L.columns) &&
    has(contributions, L.rows, rank) &&
    [profiles, intervals?.lower, intervals?.upper].every((shape) => has(shape, rank, L.columns)) &&
    has(sources?.profiles, rank, columns.length) &&
    haveLength(rank * columns.length, sources?.profiles.data) &&
    haveLength(rank, fields.shares, fields.stability, sources?.centres, sources?.spreads) &&
    haveLength(L.rows, fields.rowNames, fields.dates) &&
    haveLength(
      L.columns,
      fields.scales,
      fields.columnNames,
      model?.scales,
      model?.background,
      model?.lod,
    ) &&
    haveLength(columns.length, noise?.constant, noise?.proportional) &&
    columns.every((column) => column < L.columns);
  if (!model && fields.status === 'complete') throw invalidData('it is complete, but has no model');
  if (!fields.search && rank > 0) throw invalidData('it has sources, but no search');
  if (!agree) throw invalidData('the shapes of its parts do not agree');
}
