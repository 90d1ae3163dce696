import type { Matrix } from 'ml-matrix';
import { invalidOption } from '../base/errors';
import type { Label, RunOptions, SearchStatus } from '../base/types';
import { GensvmModel, type GensvmGridResult, type GensvmParams } from '../gensvm';
import { GensvmGridResult as GridResult } from '../gensvm/grid/result';
import { ConfusionMatrix } from '../gensvm/scoring/metrics';
import { listOf, nullable, record as objectOf } from '../input/checks';
import { toMatrix } from '../input/matrix';
import { readOptions, runSchema } from '../input/options';
import type {
  DoubtOptions,
  ExplainOptions,
  PredictOptions,
  RowExplanation,
} from '../predict/answers';
import type { Doubt } from '../predict/query';
import { asDecoded, fromSaved, Savable, type SavedFormat } from '../saving/saved';
import type { TableInput } from '../table/gather/gather';
import type { CalibrationBin, ThresholdFigures } from './assess/decisions';
import type { Direction, TellingWords } from './assess/directions';
import type { Importance } from './assess/importance';
import type { SetAside } from './prepare';
import {
  CLASSIFIER_FORMAT,
  readRecord,
  type ClassifierRecord,
  type ResolvedClassifierOptions,
  type TestScore,
} from './record';
import { retrain } from './retrain';
import type { FitSettings } from './search/spaces';
import { summarise } from './summary';

export interface ClassFigures<L extends Label = Label> {
  label: L;
  /** Of the rows that were given this class, the share that has it. 0 if none was. */
  precision: number;
  /** Of the rows that have this class, the share that was given it. */
  recall: number;
  /** The tested rows that have this class. */
  count: number;
}

function figuresOf<L extends Label>({ classes, matrix }: ConfusionMatrix<L>): ClassFigures<L>[] {
  const [actual, predicted] = [matrix.sum('row'), matrix.sum('column')];
  return classes.map((label, k) => ({
    label,
    precision: matrix.get(k, k) / (predicted[k] || 1),
    recall: matrix.get(k, k) / (actual[k] || 1),
    count: actual[k],
  }));
}

type Reached = 'model' | 'bestParams' | 'bestScore' | 'estimate' | 'interval' | 'confusion';

/** A call that is complete has every figure, so checking `status` narrows those fields. */
export type ClassifierByStatus<L extends Label = Label> = ClassifierResult<L> &
  (
    | ({ readonly status: 'complete' } & {
        readonly [K in Reached]: NonNullable<ClassifierResult<L>[K]>;
      })
    | { readonly status: 'aborted' }
  );

/** What `tuneClassifier` found. Only after an abort is a field null, if it was not reached. */
export class ClassifierResult<L extends Label = Label> extends Savable {
  readonly status: SearchStatus;
  readonly totalTime: number;
  /** The best setting, fitted on all rows and calibrated. */
  readonly model: GensvmModel<L> | null;
  readonly bestParams: GensvmParams | null;
  /** The other options of `gensvm` that go with them. */
  readonly bestSettings: FitSettings | null;
  /** The winner's score in its search, on fewer rows and as the best of many. Report `estimate`. */
  readonly bestScore: number | null;
  /** The searches that chose `bestParams`, in the order in which they ran. */
  readonly searches: GensvmGridResult<L>[];
  /** The score on rows that neither the fit nor the choice of settings saw. */
  readonly estimate: number | null;
  /** A 95% interval around `estimate`. */
  readonly interval: [low: number, high: number] | null;
  /** Whether `estimate` is from nested cross-validation, or from one part of a large table. */
  readonly method: 'nested' | 'holdOut';
  /** The score of always naming the largest class. */
  readonly baseline: number;
  /** The final model's score on the file that the command's `--test` named. */
  readonly test: TestScore | null;
  /** Of the predictions behind `estimate`, as `perClass` is. */
  readonly confusion: ConfusionMatrix<L> | null;
  readonly perClass: ClassFigures<L>[];
  /** The name of the label's column. */
  readonly label: string;
  readonly classes: L[];
  /** The table's rows of each class. */
  readonly classCounts: number[];
  /** The rows that have a label. */
  readonly nObjects: number;
  /** Every column of the table, in its order. */
  readonly columns: string[];
  /** Those that were used. */
  readonly features: string[];
  readonly setAside: SetAside[];
  /** The fall in the held-out score when a feature is shuffled, largest first. */
  readonly importance: Importance[];
  /** The score that `importance` is in: `rocAuc` where accuracy would not see a rare class. */
  readonly importanceScoring: string;
  /** Which way the most important columns push. */
  readonly directions: Direction<L>[];
  readonly words: TellingWords<L>[];
  /** With `costs` or `threshold`: the cost for each held-out row, and that of the best single answer. */
  readonly cost: { estimate: number; baseline: number } | null;
  /** Empty unless there are two classes. */
  readonly thresholds: ThresholdFigures[];
  readonly calibration: CalibrationBin[];
  readonly options: ResolvedClassifierOptions;
  readonly notes: string[];
  readonly warnings: string[];

  readonly #record: ClassifierRecord<L>;

  /** @internal */
  constructor(
    record: ClassifierRecord<L>,
    model: GensvmModel<L> | null,
    searches: GensvmGridResult<L>[],
  ) {
    super();
    const { classes, counts } = record;
    const shape = { rows: classes.length, columns: classes.length };
    this.#record = record;
    this.status = record.status;
    this.totalTime = record.totalTime;
    this.model = model && model.withChanges({ keepsColumns: true });
    this.bestParams = record.bestParams;
    this.bestScore = record.bestScore;
    this.searches = searches;
    this.estimate = record.estimate;
    this.interval = record.interval;
    this.method = record.method;
    this.baseline = record.baseline;
    this.test = record.test;
    this.confusion =
      counts &&
      new ConfusionMatrix(classes, toMatrix({ ...shape, data: new Float64Array(counts) }));
    this.perClass = this.confusion ? figuresOf(this.confusion) : [];
    this.label = record.label;
    this.classes = classes;
    this.classCounts = record.classCounts;
    this.nObjects = record.classCounts.reduce((sum, count) => sum + count, 0);
    this.columns = record.columns;
    this.features = record.features;
    this.setAside = record.setAside;
    this.importance = record.importance;
    this.importanceScoring = record.importanceScoring;
    this.directions = record.directions as Direction<L>[];
    this.words = record.words as TellingWords<L>[];
    this.cost = record.cost;
    this.thresholds = record.thresholds;
    this.calibration = record.calibration;
    this.bestSettings = record.bestSettings;
    this.options = record.options;
    this.notes = record.notes;
    this.warnings = record.warnings;
  }

  /** @internal */
  static fromJSON<L extends Label = Label>(json: unknown): ClassifierByStatus<L> {
    return fromSaved(CLASSIFIER_FORMAT, json, ({ model, searches, ...fields }, version) => {
      for (const derived of DERIVED) delete fields[derived];
      const stored = nullable(objectOf)(model, 'model');
      return new ClassifierResult(
        readRecord<L>(fields, version),
        stored && GensvmModel.fromJSON<L>(asDecoded(stored)),
        listOf(objectOf)(searches, 'searches').map((search) =>
          GridResult.fromJSON<L>(asDecoded(search)),
        ),
      ) as ClassifierByStatus<L>;
    });
  }

  /** Columns are matched by name, and others are ignored. */
  predict(rows: TableInput, options?: PredictOptions): L[] {
    return this.#fitted().predict(rows, options);
  }

  /** A column for each of `classes`. */
  predictProba(rows: TableInput, options?: DoubtOptions): Matrix {
    return this.#fitted().predictProba(rows, options);
  }

  /** Each unknown level, absent value and number far outside the training range, by row. */
  check(rows: TableInput): Doubt[] {
    return this.#fitted().check(rows);
  }

  /** The answer for one record, and what each column adds to it. */
  explain(row: object, options?: ExplainOptions): RowExplanation<L> {
    return this.#fitted().explain(row, options);
  }

  /** A new model with the chosen columns and settings, fitted to `table` with no search. */
  async retrain(table: TableInput, options?: RunOptions): Promise<GensvmModel<L>> {
    return retrain(this.#fitted(), this.#record, table, readOptions(options, runSchema));
  }

  /** @internal */
  withTest(test: TestScore): ClassifierByStatus<L> {
    const record = { ...this.#record, test };
    return new ClassifierResult(record, this.model, this.searches) as ClassifierByStatus<L>;
  }

  /** @internal */
  override stored(): SavedFormat {
    const fields = {
      ...this.#record,
      nObjects: this.nObjects,
      confusion: this.confusion && {
        classes: this.classes,
        matrix: this.confusion.matrix.to2DArray(),
      },
      perClass: this.perClass,
      searches: this.searches.map((search) => search.stored()),
      model: this.model?.stored() ?? null,
    };
    return { ...CLASSIFIER_FORMAT, ...fields };
  }

  override toString(): string {
    return summarise(this);
  }

  #fitted(): GensvmModel<L> {
    if (this.model) return this.model;
    throw invalidOption('this result has no model to predict with, because the call was aborted');
  }
}

/** Written for whoever reads the JSON, and worked out afresh on loading. */
const DERIVED = ['nObjects', 'confusion', 'perClass'] as const;
