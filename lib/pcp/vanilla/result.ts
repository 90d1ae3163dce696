import type { Matrix } from 'ml-matrix';
import { listOf, nullable, record, wholeNumber } from '../../input/checks';
import { matrix, optional, restore, store, tableOf, withFields } from '../../saving/fields';
import type { SavedFormat } from '../../saving/saved';
import type { TestMatrices, HoldOut } from '../data/hold-out';
import type { Params } from '../fit/options';
import type { RunFigures, SummaryFigures } from '../search/figures';
import {
  figure,
  FIGURES,
  PcpSearchResult,
  RUN_FIGURES,
  SEARCH_FIELDS,
} from '../search/results/base';

/** @internal */
export const VANILLA_FORMAT = { kind: 'vanillaSearchResult', formatVersion: 1 };

/** @internal */
export const SUMMARY_FIGURES = {
  relErr: figure,
  relErrSe: figure,
  ...FIGURES,
  runErrorFraction: figure,
};

const FIELDS = {
  ...SEARCH_FIELDS,
  best: nullable(withFields(SUMMARY_FIGURES)),
  constantParams: record,
  summaryStats: tableOf(SUMMARY_FIGURES),
  allStats: tableOf({ run: wholeNumber(1), relErr: figure, ...RUN_FIGURES }),
  originalMat: optional(matrix),
  testMats: optional(tableOf({ corrupted: matrix, mask: matrix })),
  lMats: optional(listOf(matrix)),
  sMats: optional(listOf(matrix)),
};

type Fields<P> = Pick<VanillaSearchResult<P>, keyof typeof FIELDS>;

export class VanillaSearchResult<P = Params> extends PcpSearchResult {
  /** A row for each fit, by run and then by setting. `run` is the seed, from 1. */
  declare allStats: (P & { run: number; relErr: number | null } & RunFigures)[];
  /** Means over the runs, in the order of the grid. Pass it back as the grid to search on. */
  declare summaryStats: (P & SummaryFigures)[];
  /** The row of `summaryStats` with the lowest `relErr`. */
  declare best: (P & SummaryFigures) | null;
  /** Parallel to `allStats`. Those of a failed fit are all NaN. */
  declare lMats?: Matrix[];
  declare sMats?: Matrix[];
  /** Run k is at index k - 1. */
  declare testMats?: TestMatrices[];
  /** After scaling. Like the three above, it is absent with `conserveMemory`. */
  declare originalMat?: Matrix;
  declare constantParams: Partial<P>;
  /** With the defaults filled in. A `scaleFunc` of your own is 'custom'. */
  declare options: {
    percTest: number;
    runs: number;
    holdOut: HoldOut;
    scaleFunc: string | null;
    conserveMemory: boolean;
    race?: true;
  };

  /** @internal */
  constructor(fields: Fields<P>) {
    super();
    Object.assign(this, fields);
  }

  /** @internal */
  static fromJSON(json: unknown): VanillaSearchResult {
    const make = (fields: Fields<Params>): VanillaSearchResult => new VanillaSearchResult(fields);
    return restore(VANILLA_FORMAT, json, FIELDS, make);
  }

  /** @internal */
  stored(): SavedFormat {
    return store(VANILLA_FORMAT, this);
  }

  toString(): string {
    return this.describe('vanillaSearch', this.allStats.length, {
      table: this.summaryStats,
      best: this.best,
      score: 'relErr',
      figures: Object.keys(SUMMARY_FIGURES),
    });
  }
}
