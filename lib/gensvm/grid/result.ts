import type { Matrix } from 'ml-matrix';
import { describe, invalidOption } from '../../base/errors';
import type { Label, SearchStatus } from '../../base/types';
import { record as objectOf } from '../../input/checks';
import type {
  DoubtOptions,
  ExplainOptions,
  PredictOptions,
  RowExplanation,
} from '../../predict/answers';
import type { Doubt } from '../../predict/query';
import { asDecoded, fromSaved, Savable, type SavedFormat } from '../../saving/saved';
import type { GensvmInput } from '../data/input';
import { GensvmModel, type ScoreOptions } from '../model';
import type { GensvmParams } from '../params';
import type { Scorer, ScorerName } from '../scoring/scorers';
import type { ConsistencyResult } from './consistency';
import { GRID_FORMAT, readRecord, type GridRecord, type ResolvedGridOptions } from './record';
import { pickerName, summarise } from './summary';
import type { CvResult } from './table';

/** A search that is complete has a best setting, so checking `status` narrows those fields. */
export type GridResultByStatus<L extends Label = Label> = GensvmGridResult<L> &
  (
    | {
        readonly status: 'complete';
        readonly bestIndex: number;
        readonly bestScore: number;
        readonly bestParams: GensvmParams;
      }
    | { readonly status: 'aborted' }
  );

/** What `gensvmGrid` found. The `best…` fields are null if no setting finished. */
export class GensvmGridResult<L extends Label = Label> extends Savable {
  readonly status: SearchStatus;
  readonly totalTime: number;
  readonly warnings: string[];
  /** What was encoded or filled in. */
  readonly notes: string[];
  /** In the order of the grid. */
  readonly cvResults: CvResult[];
  /** With `repeats`: the leading settings on fresh folds, the winner first. */
  readonly consistency: ConsistencyResult[] | null;
  /** With `returnPredictions`: each row's label by the best setting, from the split that tested it. */
  readonly predictions: L[] | null;
  readonly bestIndex: number | null;
  readonly bestScore: number | null;
  readonly bestParams: GensvmParams | null;
  /** Fitted on all rows. Null if `refit` is false or the search was aborted. */
  readonly bestEstimator: GensvmModel<L> | null;
  readonly paramGrid: GensvmParams[];
  readonly nSplits: number;
  readonly nObjects: number;
  readonly nFeatures: number;
  readonly nClasses: number;
  readonly classes: L[];
  readonly options: ResolvedGridOptions;
  /** Each row's fold; null where the test sets are no partition. */
  readonly cvIdx: number[] | null;

  readonly #record: GridRecord<L>;
  readonly #scorer: ScorerName | Scorer<L> | null;

  /** @internal */
  constructor(
    record: GridRecord<L>,
    estimator: GensvmModel<L> | null,
    scorer?: ScorerName | Scorer<L>,
  ) {
    super();
    const best = record.bestIndex === null ? null : record.cvResults[record.bestIndex];
    this.#record = record;
    this.#scorer = scorer ?? record.builtInScorer;
    this.status = record.status;
    this.totalTime = record.totalTime;
    this.warnings = record.warnings;
    this.notes = record.notes;
    this.cvResults = record.cvResults;
    this.consistency = record.consistency;
    this.predictions = record.predictions;
    this.bestIndex = record.bestIndex;
    this.bestScore = best && best.meanTestScore;
    this.bestParams = best && { ...best.params };
    this.bestEstimator = estimator;
    this.paramGrid = record.cvResults.map(({ params }) => ({ ...params }));
    this.nSplits = record.options.cv;
    this.nObjects = record.nObjects;
    this.nFeatures = record.nFeatures;
    this.nClasses = record.classes.length;
    this.classes = record.classes;
    this.options = record.options;
    this.cvIdx = record.cvIdx;
  }

  /** @internal */
  static fromJSON<L extends Label = Label>(json: unknown): GridResultByStatus<L> {
    return fromSaved(GRID_FORMAT, json, (fields, version) => {
      const estimator =
        fields.bestEstimator === null ? null : objectOf(fields.bestEstimator, 'bestEstimator');
      // The command line adds `test`, its answers for a test file.
      for (const name of ['bestEstimator', 'test', ...DERIVED]) delete fields[name];
      const model = estimator && GensvmModel.fromJSON<L>(asDecoded(estimator));
      return new GensvmGridResult(readRecord<L>(fields, version), model) as GridResultByStatus<L>;
    });
  }

  predict(x: GensvmInput, options?: PredictOptions): L[] {
    return this.#estimator().predict(x, options);
  }

  /** Needs `probability: true`. */
  predictProba(x: GensvmInput, options?: DoubtOptions): Matrix {
    return this.#estimator().predictProba(x, options);
  }

  check(x: GensvmInput): Doubt[] {
    return this.#estimator().check(x);
  }

  explain(row: object, options?: ExplainOptions): RowExplanation<L> {
    return this.#estimator().explain(row, options);
  }

  /** By default with the scorer that picked the best. */
  score(x: GensvmInput, y: ArrayLike<L>, options?: ScoreOptions<L>): number {
    const given = options === undefined ? {} : objectOf(options, 'options');
    const scoring = options?.scoring ?? this.#scorer;
    if (scoring) return this.#estimator().score(x, y, { ...given, scoring });
    throw invalidOption(
      `the scorer ${describe(pickerName(this.options))} was a function, which a saved result ` +
        'cannot hold; call it on y and result.predict(x)',
    );
  }

  /** @internal */
  override stored(): SavedFormat {
    const derived = Object.fromEntries(DERIVED.map((name) => [name, this[name]]));
    const fields = {
      ...this.#record,
      ...derived,
      bestEstimator: this.bestEstimator?.stored() ?? null,
    };
    return { ...GRID_FORMAT, ...fields };
  }

  override toString(): string {
    return summarise(this.#record);
  }

  #estimator(): GensvmModel<L> {
    if (this.bestEstimator) return this.bestEstimator;
    const reason =
      this.options.refit === false
        ? 'refit is false'
        : this.status === 'aborted'
          ? 'the search was aborted'
          : 'its refit failed';
    throw invalidOption(
      `this result has no bestEstimator to predict with, because ${reason}; ` +
        'fit one with gensvm(x, y, result.bestParams)',
    );
  }
}

/** Written for whoever reads the JSON, and worked out afresh on loading. */
const DERIVED = ['bestScore', 'bestParams', 'paramGrid', 'nSplits', 'nClasses'] as const;
