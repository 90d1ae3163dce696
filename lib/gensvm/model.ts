import type { Matrix } from 'ml-matrix';
import { formatNumber, formatParams } from '../base/format';
import type { Dense, Features } from '../base/matrices';
import { inSlices } from '../base/pacing';
import type { Label, MatrixInput, Optional, RunOptions } from '../base/types';
import { deferred } from '../input/checks';
import { readFeatures } from '../input/features';
import { readDense, toMatrix } from '../input/matrix';
import { readOptions, runSchema, type Checked } from '../input/options';
import { MACHINE_ROOM } from '../input/table';
import { callNative, withJobGroup } from '../native/jobs';
import { addonIfAny } from '../native/load';
import {
  Answerer,
  predictOptions,
  type DoubtOptions,
  type ExplainOptions,
  type PredictOptions,
  type RowExplanation,
} from '../predict/answers';
import type { Doubt, Host } from '../predict/query';
import { projectorOf, towardsVertices } from '../predict/scores';
import { Savable, type SavedFormat } from '../saving/saved';
import type { Dialect } from '../table/dialect';
import { modelColumnsOf, type ModelColumn } from '../table/encode/codes';
import type { GensvmInput } from './data/input';
import type { EncodingOptions } from './data/tables';
import { notesOn } from './encoding/notes';
import { makeV } from './kernel/coefficients';
import { restoreState, storedState, type ModelState } from './model-state';
import { addon, type ModelHandle, type PredictionRequest } from './native';
import { shownParams, type GensvmParams, type GensvmSettings } from './params';
import type { ProbabilityOptions } from './probability/option';
import { scoreDecisions } from './scoring/metrics';
import { readScorer } from './scoring/score';
import type { Scorer, ScorerName } from './scoring/scorers';
import { checkAndTrain } from './train';

export type GensvmOptions = Optional<GensvmParams> &
  GensvmSettings &
  EncodingOptions &
  RunOptions & {
    /** A V to start from. */
    seedV?: MatrixInput | undefined;
    /** Whether the model gets `predictProba`, for which it is cross-validated. Default false. */
    probability?: boolean | ProbabilityOptions | undefined;
  };

export interface ScoreOptions<L extends Label = Label> {
  scoring?: ScorerName | Scorer<L> | undefined;
  /** What each row counts for. */
  scoreWeights?: ArrayLike<number> | undefined;
}

const NODE_HOST: Host = {
  room: MACHINE_ROOM,
  readMatrix: (input, missing) =>
    missing
      ? readDense(input, 'x', { empty: true, missing, borrow: true })
      : readFeatures(input, 'x', { empty: true }),
  warn: (message) => process.emitWarning(message, { code: 'GENSVM_PCP_DOUBT' }),
};

/** A fitted GenSVM classifier. Make one with `gensvm`, `gensvmGrid` or `fromJSON`. */
export class GensvmModel<L extends Label = Label> extends Savable {
  /** With `gamma` resolved. */
  readonly params: GensvmParams & { gamma: number | 'auto' };
  /** Sorted: numbers by value, strings by code point. */
  readonly classes: L[];
  /** Of a table, these are the encoded features, such as `colour=red`. */
  readonly featureNames: string[] | null;
  /** The columns that were encoded as features; null for a plain matrix. */
  readonly columns: ModelColumn[] | null;
  /**
   * (features or kernel rank + 1) × (classes - 1). Row 0 is the translation. A model that keeps only
   * its support vectors has a row per training row, and works them out when V is first read.
   */
  readonly V!: Matrix;
  readonly loss: number;
  readonly iterations: number;
  readonly converged: boolean;
  readonly nSupport: number;
  readonly nObjects: number;
  readonly nFeatures: number;
  /** Whether it has `predictProba`. */
  readonly hasProbabilities: boolean;
  /** How its training file was read. Pass it to a reader as `defaults`. */
  readonly readOptions: Dialect | null;
  /** What was encoded or filled in. */
  readonly notes: string[];
  readonly warnings: string[];

  // The public fields are copies, so changing one cannot spoil a prediction.
  readonly #state: ModelState<L>;
  #handle: ModelHandle | undefined;
  #answerer: Answerer<L> | undefined;
  #projector: ((x: Features) => Dense) | undefined;
  #V: Matrix | undefined;
  #supportIndices: number[] | null | undefined;

  private constructor(state: ModelState<L>) {
    super();
    this.#state = state;
    this.params = { ...state.params, gamma: state.params.gamma as number };
    this.classes = [...state.classes];
    this.featureNames = state.featureNames && [...state.featureNames];
    if (state.V) this.V = toMatrix({ ...state.V, data: state.V.data.slice() });
    else Object.defineProperty(this, 'V', { enumerable: false, get: () => this.#lateV() });
    this.loss = state.loss;
    this.iterations = state.iterations;
    this.converged = state.converged;
    this.nSupport = state.nSupport;
    this.nObjects = state.nObjects;
    this.nFeatures = state.scaling.factors.length;
    this.columns = state.encoding && modelColumnsOf(state.encoding.columns);
    this.readOptions = state.readOptions && { ...state.readOptions };
    this.hasProbabilities = state.calibration !== null;
    this.notes = notesOn(state.encoding);
    this.warnings = [...state.warnings];
  }

  /** The support vectors' rows in the training data, rising. Null if saved in format version 1. */
  get supportIndices(): number[] | null {
    const { supportIndices } = this.#state;
    return (this.#supportIndices ??= supportIndices && Array.from(supportIndices));
  }

  /**
   * The standard deviation of each scaled feature in the training rows. Times `V`, it gives weights
   * that do not depend on units. Null for a kernel, and if a model of format version 1 cannot tell.
   */
  get featureSpreads(): number[] | null {
    const { featureSpreads, basis, method } = this.#state;
    if (featureSpreads) return Array.from(featureSpreads);
    return !basis && method.scale === 'standard' ? Array(this.nFeatures).fill(1) : null;
  }

  /** @internal */
  static fromState<L extends Label>(state: ModelState<L>): GensvmModel<L> {
    return new GensvmModel(state);
  }

  /** Restores what `toJSON()` gave, also after `JSON.stringify` and `JSON.parse`. */
  static fromJSON<L extends Label = Label>(json: unknown): GensvmModel<L> {
    return new GensvmModel(restoreState<L>(json));
  }

  /** Warns once of each kind of doubt that `check` would find. */
  predict(x: GensvmInput, options?: PredictOptions): L[] {
    const given = predictOptions(options);
    return this.answerer().labels(this.#evaluate(x, 'decision', given), given);
  }

  /** As `predict`, on other threads. */
  async predictAsync(x: GensvmInput, options?: RunOptions & PredictOptions): Promise<L[]> {
    const own = { onDoubt: deferred, strict: deferred, costs: deferred, threshold: deferred };
    const { signal, cores, onProgress, ...others } = readOptions(options, { ...runSchema, ...own });
    const given = predictOptions(others);
    return this.answerer().labels(
      await this.decide(x, { signal, cores, onProgress }, given),
      given,
    );
  }

  /**
   * The decision values, on other threads. With null for `doubts`, nothing is doubted.
   * @internal
   */
  async decide(
    input: unknown,
    run: Checked<typeof runSchema>,
    doubts: DoubtOptions | null = null,
  ): Promise<Dense> {
    const { x } = await inSlices(this.answerer().read(input, doubts));
    const request = { x, output: 'decision' } as const;
    if (!addonIfAny()) return this.#apply(request);
    return withJobGroup(run, (group) => addon().gensvmPredict(group, this.#native(), request));
  }

  /** @internal */
  withChanges(changes: Partial<ModelState<L>>): GensvmModel<L> {
    return new GensvmModel({ ...this.#state, ...changes });
  }

  /** @internal */
  calibratedAs(other: GensvmModel<L>): GensvmModel<L> {
    return this.withChanges({
      calibration: other.#state.calibration,
      decision: other.#state.decision,
    });
  }

  /** A column per class, summing to 1. Needs `probability`. */
  predictProba(x: GensvmInput, options?: DoubtOptions): Matrix {
    return toMatrix(
      this.answerer().probabilities(this.#evaluate(x, 'decision', predictOptions(options))),
    );
  }

  /** Each unknown level, absent value and number far outside the training range, by row. */
  check(x: GensvmInput): Doubt[] {
    return this.answerer().check(x);
  }

  /** The answer for one record or row of numbers, and what each column adds to it. */
  explain(row: object, options?: ExplainOptions): RowExplanation<L> {
    return this.answerer().explain(row, predictOptions(options));
  }

  /** A column per class. The largest wins; they are not probabilities. */
  decisionFunction(x: GensvmInput): Matrix {
    return toMatrix(this.#evaluate(x, 'decision'));
  }

  /** Coordinates in the simplex space. */
  project(x: GensvmInput): Matrix {
    return toMatrix(this.#evaluate(x, 'projection'));
  }

  /** By default the accuracy. */
  score(x: GensvmInput, y: ArrayLike<L>, options?: ScoreOptions<L>): number {
    const given = readOptions(options, { scoring: readScorer<L>, scoreWeights: deferred });
    const { scoring = 'accuracy', scoreWeights } = given;
    const decisions = this.#evaluate(x, 'decision');
    const predicted = this.answerer().labels(decisions);
    return scoreDecisions(scoring, y, this.#state.classes, { decisions, predicted }, scoreWeights);
  }

  /** A new model with this one's options and `changes`, started from this one's solution. */
  async refit(x: GensvmInput, y: ArrayLike<L>, changes?: GensvmOptions): Promise<GensvmModel<L>> {
    return new GensvmModel(await checkAndTrain(x, y, changes, this.#state));
  }

  /** @internal */
  override stored(): SavedFormat {
    return storedState(this.#state);
  }

  override toString(): string {
    const ending = this.converged ? 'converged' : 'did not converge';
    const fit =
      `loss ${formatNumber(this.loss)}, ${this.nSupport} support vectors, ` +
      `${ending} in ${this.iterations} iterations`;
    return [
      `GenSVM model: ${this.nObjects} rows, ${this.nFeatures} features, ${this.classes.length} classes`,
      formatParams(shownParams(this.params)),
      ...(Number.isNaN(this.loss) ? [] : [fit]),
      ...this.notes.map((note) => `Note: ${note}`),
      ...this.warnings.map((warning) => `Warning: ${warning}`),
    ].join('\n');
  }

  #lateV(): Matrix {
    const { basisRows, nObjects } = this.#state;
    return (this.#V ??= toMatrix(makeV(this.#state, basisRows as Int32Array, nObjects)));
  }

  #native(): ModelHandle {
    return (this.#handle ??= addon().gensvmOpenModel(this.#state));
  }

  /** @internal */
  answerer(): Answerer<L> {
    return (this.#answerer ??= new Answerer(this.#state, NODE_HOST, (x) =>
      this.#apply({ x, output: 'decision' }),
    ));
  }

  #evaluate(
    input: unknown,
    output: PredictionRequest['output'],
    doubts: DoubtOptions | null = null,
  ): Dense {
    return this.#apply({ x: this.answerer().features(input, doubts), output });
  }

  #apply(request: PredictionRequest): Dense {
    if (addonIfAny()) return callNative(() => addon().gensvmPredictNow(this.#native(), request));
    const points = (this.#projector ??= projectorOf(this.#state))(request.x);
    return request.output === 'decision' ? towardsVertices(points) : points;
  }
}

/** Fits one GenSVM model. */
export async function gensvm<L extends Label>(
  x: GensvmInput,
  y: ArrayLike<L>,
  options?: GensvmOptions,
): Promise<GensvmModel<L>> {
  return GensvmModel.fromState(await checkAndTrain<L>(x, y, options));
}
