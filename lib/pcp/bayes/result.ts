import { restore, store, tableOf } from '../../saving/fields';
import type { SavedFormat } from '../../saving/saved';
import type { Params } from '../fit/options';
import {
  FORMATTED_FIGURES,
  RANDOM_FIELDS,
  RandomSearchResult,
  type RandomSearchFields,
} from '../random/result';
import type { FormattedFigures } from '../search/figures';
import type { AcquisitionName } from './acquisition';

/** @internal */
export const BAYES_FORMAT = { kind: 'bayesSearchResult', formatVersion: 1 };

const FIELDS = { ...RANDOM_FIELDS, bayesPicks: tableOf(FORMATTED_FIGURES) };

type Fields<P> = RandomSearchFields<P> & Pick<BayesSearchResult<P>, 'bayesPicks'>;

/** The result of `bayesSearchCv`. */
export class BayesSearchResult<P = Params> extends RandomSearchResult<P> {
  /** The rows of `formatted` that the model picked, in the order in which it picked them. */
  declare bayesPicks: (P & FormattedFigures)[];
  /** With the defaults filled in. `nEvals` is the sum of the two kinds. */
  declare options: RandomSearchResult['options'] & {
    initEvals: number;
    bayesEvals: number;
    acquisition: AcquisitionName;
  };

  /** @internal */
  static of<P>(fields: Fields<P>): BayesSearchResult<P> {
    return new BayesSearchResult<P>(fields);
  }

  /** @internal */
  static override fromJSON(json: unknown): BayesSearchResult {
    return restore(BAYES_FORMAT, json, FIELDS, BayesSearchResult.of<Params>);
  }

  /** @internal */
  override stored(): SavedFormat {
    return store(BAYES_FORMAT, this);
  }

  /** @internal */
  protected override searchName(): string {
    return 'bayesSearchCv';
  }
}
