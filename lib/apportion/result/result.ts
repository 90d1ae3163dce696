import type { Matrix } from 'ml-matrix';
import { invalidData } from '../../base/errors';
import type { SearchStatus } from '../../base/types';
import { boolean, listOf, nullable, oneOf, text, wholeNumber } from '../../input/checks';
import type { PatternEvent } from '../../patterns/model/explain';
import type { PatternsInput } from '../../patterns/options';
import { EVENT_TABLE, haveLength, TABLE_AND_CALL } from '../../patterns/result/format';
import { anyNumber, matrix, restore, store, tableOf, withFields } from '../../saving/fields';
import { Savable, type SavedFormat } from '../../saving/saved';
import type { Origin } from '../data/uncertainties';
import { CATEGORIES, type Category, type UncertaintyOptions } from '../options';
import { printApportionment } from './answer';
import type { Apportioned, Weighing } from './rows';
import { apportionRows } from './transform';

export interface SpeciesFigures {
  name: string;
  /** The mean of max(0, (x − u) / u). */
  signalToNoise: number;
  category: Category;
  /** The squared correlation of the fitted with the observed values, and the slope of the one on the other. NaN if left out. */
  r2: number;
  slope: number;
  /** The sum of its squared scaled residuals over its part of `qExpected`. About 1 if the uncertainties are right. */
  qRatio: number;
}

export interface StartFigures {
  qRobust: number;
  qTrue: number;
  iterations: number;
  converged: boolean;
}

/** The best solution with one count of sources. */
export interface CountTried {
  rank: number;
  qTrue: number;
  qRobust: number;
  qExpected: number;
  /** How many starts it had. */
  starts: number;
  /** Of its least stable source. Null if it was not resampled. */
  stability: number | null;
  profiles: Matrix;
  contributions: Matrix;
}

export const APPORTION_FORMAT = { kind: 'apportionResult', formatVersion: 1 };

const count = wholeNumber(0);
const numbers = listOf(anyNumber);
const figures = { qTrue: anyNumber, qRobust: anyNumber };

const FIELDS = {
  status: oneOf(['complete', 'aborted']),
  rank: count,
  profiles: matrix,
  contributions: matrix,
  ...figures,
  qExpected: anyNumber,
  total: nullable(text),
  mass: nullable(numbers),
  unexplainedMass: nullable(anyNumber),
  shares: numbers,
  species: tableOf({
    name: text,
    signalToNoise: anyNumber,
    category: oneOf(CATEGORIES),
    r2: anyNumber,
    slope: anyNumber,
    qRatio: anyNumber,
  }),
  starts: tableOf({ ...figures, iterations: count, converged: boolean }),
  ranks: tableOf({
    rank: count,
    ...figures,
    qExpected: anyNumber,
    starts: count,
    stability: nullable(anyNumber),
    profiles: matrix,
    contributions: matrix,
  }),
  intervals: nullable(withFields({ lower: matrix, upper: matrix })),
  stability: nullable(numbers),
  mapping: nullable(listOf(listOf(count))),
  displacement: nullable(withFields({ lower: matrix, upper: matrix, swaps: listOf(count) })),
  observed: matrix,
  residuals: matrix,
  events: EVENT_TABLE,
  ...TABLE_AND_CALL,
  weighing: withFields({
    origin: oneOf(['table', 'errors', 'guess']),
    extraUncertainty: anyNumber,
    models: tableOf({ median: anyNumber, limit: anyNumber, fraction: anyNumber, floor: anyNumber }),
  }),
};

/** @internal */
export type ApportionFields = Pick<ApportionResult, keyof typeof FIELDS>;

function requireAgreement({ rank, observed: { rows, columns }, ...fields }: ApportionFields): void {
  const { profiles, contributions, residuals, intervals, displacement } = fields;
  const agree =
    [profiles, intervals?.lower, intervals?.upper, displacement?.lower, displacement?.upper].every(
      (one) => !one || (one.rows === rank && one.columns === columns),
    ) &&
    [contributions.rows, residuals.rows].every((length) => length === rows) &&
    contributions.columns === rank &&
    residuals.columns === columns &&
    haveLength(
      rank,
      fields.mass,
      fields.shares,
      fields.stability,
      fields.mapping,
      displacement?.swaps,
    ) &&
    haveLength(rows, fields.rowNames, fields.dates) &&
    haveLength(columns, fields.species, fields.columnNames, fields.weighing.models);
  if (!agree) throw invalidData('the shapes of its parts do not agree');
}

/** How much each source contributes to each sample. */
export class ApportionResult extends Savable {
  declare status: SearchStatus;
  /** The number of sources: 0 only if the call was stopped before it had any. */
  declare rank: number;
  /** Rank × columns, in the data's units: what each source adds to the average sample. The largest source is first. */
  declare profiles: Matrix;
  /** Rows × rank. Each column has mean 1, and no entry under -0.2. */
  declare contributions: Matrix;
  /** Σ r², Σ min(r², 4·|r|), and what either should be, for the scaled residuals r. */
  declare qTrue: number;
  declare qRobust: number;
  declare qExpected: number;
  /** The name of the column of total mass. The next two are null without it. */
  declare total: string | null;
  /** Each source's mean mass, in that column's units, and what they leave of its mean. */
  declare mass: number[] | null;
  declare unexplainedMass: number | null;
  /** Of the mean total mass. Without `total`, each source's mean share of the fitted species. */
  declare shares: number[];
  /** For each column. */
  declare species: SpeciesFigures[];
  /** Those with this many sources, in the order in which they were made. */
  declare starts: StartFigures[];
  declare ranks: CountTried[];
  /** The 5% and 95% bounds of `profiles` over the resamples. These three are null without resamples. */
  declare intervals: { lower: Matrix; upper: Matrix } | null;
  /** For each source, the share of the resamples in which it came back. */
  declare stability: number[] | null;
  /** For each source, how often its refit matched each source, and last how often it matched none. */
  declare mapping: number[][] | null;
  /** With `displace`: how far each element of `profiles` can go, and how often each source then swapped with another. */
  declare displacement: { lower: Matrix; upper: Matrix; swaps: number[] } | null;
  /** The samples that were fitted, with NaN in their gaps. */
  declare observed: Matrix;
  /** (observed − fitted) / uncertainty. NaN in a gap, and for a species that is left out. */
  declare residuals: Matrix;
  /** Where a scaled residual is beyond 6, the largest first. */
  declare events: PatternEvent[];
  declare rowNames: string[] | null;
  declare columnNames: string[] | null;
  /** The name of the column that `rowNames` come from. */
  declare rowNamesTitle: string | null;
  /** For each row, in milliseconds since 1970. */
  declare dates: number[] | null;
  /** As they were given or chosen. */
  declare options: {
    uncertainties: Origin;
    extraUncertainty: number;
    starts: number;
    resamples: number;
    blockSize: number;
    seed: number;
  };
  /** In seconds. */
  declare totalTime: number;
  /** Every choice, and every doubt. */
  declare notes: string[];
  declare warnings: string[];
  /** @internal */
  declare weighing: Weighing;

  /** @internal */
  constructor(fields: ApportionFields) {
    super();
    Object.assign(this, fields);
  }

  /** @internal */
  static fromJSON(json: unknown): ApportionResult {
    return restore(APPORTION_FORMAT, json, FIELDS, (fields: ApportionFields) => {
      requireAgreement(fields);
      return new ApportionResult(fields);
    });
  }

  /** @internal */
  stored(): SavedFormat {
    return store(APPORTION_FORMAT, this);
  }

  /** The contributions of the same sources to new rows. Columns are matched by name if both tables have names. */
  transform(rows: PatternsInput, options?: UncertaintyOptions): Apportioned {
    if (this.rank > 0) return apportionRows(this, rows, options);
    throw invalidData('this call was stopped before it had sources; finish it first');
  }

  toString(): string {
    return printApportionment(this);
  }
}
