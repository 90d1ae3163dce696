import { nullable, record, seed, wholeNumber } from '../../input/checks';
import { restore, store, tableOf, withFields } from '../../saving/fields';
import type { SavedFormat } from '../../saving/saved';
import type { HoldOut } from '../data/hold-out';
import type { Params } from '../fit/options';
import type { FormattedFigures, RunFigures } from '../search/figures';
import {
  figure,
  FIGURES,
  PcpSearchResult,
  RUN_FIGURES,
  SEARCH_FIELDS,
} from '../search/results/base';

/** @internal */
export const RANDOM_FORMAT = { kind: 'randomSearchResult', formatVersion: 1 };

/** @internal */
export const FORMATTED_FIGURES = { value: figure, ...FIGURES };

/** @internal */
export const RANDOM_FIELDS = {
  ...SEARCH_FIELDS,
  best: nullable(withFields(FORMATTED_FIGURES)),
  constants: record,
  seed,
  formatted: tableOf(FORMATTED_FIGURES),
  raw: tableOf({ seed: wholeNumber(1), value: figure, ...RUN_FIGURES }),
};

/** @internal */
export type RandomSearchFields<P> = Pick<RandomSearchResult<P>, keyof typeof RANDOM_FIELDS>;

/** The result of `randomSearchCv` or `gridSearchCv`. */
export class RandomSearchResult<P = Params> extends PcpSearchResult {
  /** A row for each fit, by run and then by setting. A row's `seed` is its run, from 1. */
  declare raw: (P & { seed: number; value: number | null } & RunFigures)[];
  /** The whole grid, with means over the runs. Pass it back as the grid to search on. */
  declare formatted: (P & FormattedFigures)[];
  /** The row of `formatted` with the lowest `value`. */
  declare best: (P & FormattedFigures) | null;
  declare constants: Partial<P>;
  /** The one that drew the settings. */
  declare seed: number;
  /** With the defaults filled in. `nEvals` is null for `gridSearchCv`. */
  declare options: {
    nEvals: number | null;
    percB: number;
    runs: number;
    holdOut: HoldOut;
    race?: true;
  };

  /** @internal */
  constructor(fields: RandomSearchFields<P>) {
    super();
    Object.assign(this, fields);
  }

  /** @internal */
  static fromJSON(json: unknown): RandomSearchResult {
    const make = (fields: RandomSearchFields<Params>): RandomSearchResult =>
      new RandomSearchResult(fields);
    return restore(RANDOM_FORMAT, json, RANDOM_FIELDS, make);
  }

  /** @internal */
  stored(): SavedFormat {
    return store(RANDOM_FORMAT, this);
  }

  /** @internal */
  protected searchName(): string {
    return this.options.nEvals === null ? 'gridSearchCv' : 'randomSearchCv';
  }

  toString(): string {
    return this.describe(this.searchName(), this.raw.length, {
      table: this.formatted,
      best: this.best,
      score: 'value',
      figures: Object.keys(FORMATTED_FIGURES),
    });
  }
}
