import { describe, invalidOption } from '../../base/errors';
import { formatNumber, formatParams, formatSeconds, formatTable } from '../../base/format';
import type { Label, MatrixInput, SearchStatus, SparseInput } from '../../base/types';
import { record as objectOf } from '../../input/checks';
import { asDecoded, fromSaved, Savable, type SavedFormat } from '../../saving/saved';
import { scoreLabels } from '../metrics';
import { GensvmModel } from '../model';
import { PARAM_NAMES, shownParams, type GensvmParams } from '../params';
import type { Scorer, ScorerName } from '../scorers';
import { GRID_FORMAT, readRecord, type GridRecord, type ResolvedGridOptions } from './record';
import { compareRows, type CvResult } from './table';

const ROWS_SHOWN = 10;

/** What `gensvmGrid` found. The `best…` fields are null if no setting finished. */
export class GensvmGridResult<L extends Label = Label> extends Savable {
  readonly status: SearchStatus;
  readonly totalTime: number;
  readonly warnings: string[];
  /** In the order of the grid. */
  readonly cvResults: CvResult[];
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
    this.cvResults = record.cvResults;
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
  static fromJSON<L extends Label = Label>(json: unknown): GensvmGridResult<L> {
    return fromSaved(GRID_FORMAT, json, (fields) => {
      const estimator =
        fields.bestEstimator === null ? null : objectOf(fields.bestEstimator, 'bestEstimator');
      for (const derived of ['bestEstimator', ...DERIVED]) delete fields[derived];
      const model = estimator && GensvmModel.fromJSON<L>(asDecoded(estimator));
      return new GensvmGridResult(readRecord<L>(fields), model);
    });
  }

  predict(x: MatrixInput | SparseInput): L[] {
    if (this.bestEstimator) return this.bestEstimator.predict(x);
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

  /** By the scorer that picked the best. */
  score(x: MatrixInput | SparseInput, y: ArrayLike<L>): number {
    if (this.#scorer) return scoreLabels(this.#scorer, y, this.predict(x), ['y', 'x']);
    throw invalidOption(
      `the scorer ${describe(this.#pickerName())} was a function, which a saved result cannot ` +
        'hold; call it on y and result.predict(x)',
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
    const { cvResults, bestParams, bestScore } = this;
    const ending = this.status === 'aborted' ? 'aborted after' : 'in';
    const lines = [
      `GenSVM grid search: ${cvResults.length} settings on ${this.nSplits} splits, ` +
        `${ending} ${formatSeconds(this.totalTime)}`,
      `${this.nObjects} rows, ${this.nFeatures} features, ${this.nClasses} classes`,
      bestParams && bestScore !== null
        ? `Best ${this.#pickerName()} ${formatNumber(bestScore)} with ` +
          `${formatParams(shownParams(bestParams))}\n\n${this.#leaders()}`
        : 'No setting finished.',
    ];
    return [...lines, ...this.warnings.map((warning) => `Warning: ${warning}`)].join('\n');
  }

  #pickerName(): string {
    const { refit, scoring } = this.options;
    return typeof refit === 'string' ? refit : scoring[0];
  }

  /** The best rows, with the parameters that the grid varies. */
  #leaders(): string {
    const rows = [...this.cvResults].sort((a, b) => compareRows(a, b, this.nFeatures));
    const varied = PARAM_NAMES.filter((name) =>
      rows.some(({ params }) => params[name] !== rows[0].params[name]),
    );
    const table = formatTable(
      ['rank', ...varied, this.#pickerName(), 'std'],
      rows
        .slice(0, ROWS_SHOWN)
        .map((row) => [
          row.rankTestScore,
          ...varied.map((name) => row.params[name]),
          row.meanTestScore,
          row.stdTestScore,
        ]),
    );
    const more = rows.length - ROWS_SHOWN;
    return more > 0 ? `${table}\n… and ${more} more in cvResults` : table;
  }
}

/** Written for whoever reads the JSON, and worked out afresh on loading. */
const DERIVED = ['bestScore', 'bestParams', 'paramGrid', 'nSplits', 'nClasses'] as const;
