import type { Matrix } from 'ml-matrix';
import { invalidData } from '../../base/errors';
import type { SearchStatus } from '../../base/types';
import type { SolverName } from '../../pcp/fit/options';
import type { VanillaSearchResult } from '../../pcp/vanilla/result';
import { restore, store } from '../../saving/fields';
import { Savable, type SavedFormat } from '../../saving/saved';
import type { RankScore } from '../choice/verdict';
import type { Explanation, PatternEvent } from '../model/explain';
import type { Model } from '../model/model';
import { transform } from '../model/transform';
import type { Negatives, PatternsInput, Scale, TransformOptions } from '../options';
import { FIELDS, PATTERNS_FORMAT, requireAgreement } from './format';
import { printed } from './print';

/** @internal */
export type PatternsFields = Pick<PatternsResult, keyof typeof FIELDS>;

/** The sources that make up a table of measurements, and the events that they do not explain. */
export class PatternsResult extends Savable {
  declare status: SearchStatus;
  /** The number of sources: 0 if the data has no structure, or the search was stopped. */
  declare rank: number;
  /** The PCP that the sources come from, and its parameters. */
  declare solver: SolverName;
  declare params: Record<string, number>;
  /** The search that chose them, in the scaled units. Null if under two columns vary. */
  declare search: VanillaSearchResult | null;
  /** The best setting of each rank that was tried. */
  declare ranks: RankScore[];
  /** Each column's divisor. */
  declare scales: number[];
  /** The error on hidden entries, and that of guessing each column's mean. NaN if unknown. */
  declare relErr: number;
  declare baseline: number;
  /** Whether the data is truly signed, so that the profiles are singular vectors. */
  declare signed: boolean;
  /** Rank × columns, in the data's units: what each source adds to the average sample. */
  declare profiles: Matrix;
  /** Rows × rank. Each column has mean 1, or for signed data a root mean square of 1. */
  declare contributions: Matrix;
  /** Each source's part of the scaled total, largest first. */
  declare shares: number[];
  /** `contributions` times `profiles`. A row with nothing observed is NaN. */
  declare L: Matrix;
  /** Observed less expected at each event, and 0 elsewhere. */
  declare S: Matrix;
  /** The largest first. */
  declare events: PatternEvent[];
  /** The 5% and 95% bounds of `profiles` over the resamples. Null without resamples. */
  declare intervals: { lower: Matrix; upper: Matrix } | null;
  /** For each source, the share of the resamples in which it came back. */
  declare stability: number[] | null;
  declare rowNames: string[] | null;
  declare columnNames: string[] | null;
  /** The name of the column that `rowNames` come from. */
  declare rowNamesTitle: string | null;
  /** For each row, in milliseconds since 1970. */
  declare dates: number[] | null;
  /** As they were given or chosen. */
  declare options: {
    scale: Scale;
    negatives: Negatives;
    runs: number;
    resamples: number;
    race: boolean;
    seed: number;
  };
  /** In seconds. */
  declare totalTime: number;
  /** Every choice, and every doubt. */
  declare notes: string[];
  declare warnings: string[];
  /** @internal */
  declare model: Model | null;

  /** @internal */
  constructor(fields: PatternsFields) {
    super();
    Object.assign(this, fields);
  }

  /** @internal */
  static fromJSON(json: unknown): PatternsResult {
    return restore(PATTERNS_FORMAT, json, FIELDS, (fields: PatternsFields) => {
      requireAgreement(fields);
      return new PatternsResult(fields);
    });
  }

  /** @internal */
  stored(): SavedFormat {
    const { search, ...others } = this;
    return Object.assign(store(PATTERNS_FORMAT, others), { search: search?.stored() ?? null });
  }

  /**
   * Explains new rows by the same sources, each row by itself. Columns are matched by name if both
   * tables have names, and the matrices that come back have the columns of the first.
   */
  transform(rows: PatternsInput, options?: TransformOptions): Explanation {
    if (this.model) return transform(this.model, this.columnNames, rows, options);
    throw invalidData('this search was stopped before it had sources; finish it first');
  }

  toString(): string {
    return printed(this);
  }
}
