import type { Matrix } from 'ml-matrix';
import { invalidOption } from '../base/errors';
import { formatNumber, formatParams } from '../base/format';
import type { Label, MatrixInput, Optional, RunOptions } from '../base/types';
import { deferred } from '../input/checks';
import type { Features } from '../input/features';
import { decode } from '../input/labels';
import { toMatrix, type Dense } from '../input/matrix';
import { readOptions, runSchema } from '../input/options';
import { callNative, withJobGroup } from '../native/jobs';
import { Savable, type SavedFormat } from '../saving/saved';
import type { GensvmInput } from './data/input';
import { readQuery } from './data/query';
import type { EncodingOptions } from './data/tables';
import { describeColumns, type ModelColumn } from './encoding/encoding';
import { notesOn } from './encoding/notes';
import { makeV } from './kernel/coefficients';
import { restoreState, storedState, type ModelState } from './model-state';
import { addon, type ModelHandle, type PredictionRequest } from './native';
import { shownParams, type GensvmParams, type GensvmSettings } from './params';
import { probabilities } from './probability/calibration';
import type { ProbabilityOptions } from './probability/option';
import { winnersOf } from './scoring/answers';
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
  /** What was encoded or filled in. */
  readonly notes: string[];
  readonly warnings: string[];

  // The public fields are copies, so changing one cannot spoil a prediction.
  readonly #state: ModelState<L>;
  #handle: ModelHandle | undefined;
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
    this.columns = state.encoding && describeColumns(state.encoding);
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

  predict(x: GensvmInput): L[] {
    return this.#winners(this.#evaluate(x, 'decision'));
  }

  /** As `predict`, on other threads. */
  async predictAsync(x: GensvmInput, options?: RunOptions): Promise<L[]> {
    const run = readOptions(options, runSchema);
    const request = { x: this.#readRows(x), output: 'decision' } as const;
    return this.#winners(
      await withJobGroup(run, (group) => addon().gensvmPredict(group, this.#native(), request)),
    );
  }

  /** A column per class, summing to 1 and largest for the predicted one. Needs `probability`. */
  predictProba(x: GensvmInput): Matrix {
    const { calibration } = this.#state;
    if (calibration) return toMatrix(probabilities(calibration, this.#evaluate(x, 'decision')));
    throw invalidOption('this model has no probabilities; fit it with probability: true');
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
    return scoreDecisions(scoring, y, this.#state.classes, decisions, scoreWeights);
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

  #readRows(input: unknown): Features {
    const { scaling, featureNames, encoding } = this.#state;
    return readQuery(input, { features: scaling.factors.length, featureNames, encoding });
  }

  #evaluate(input: unknown, output: PredictionRequest['output']): Dense {
    const x = this.#readRows(input);
    return callNative(() => addon().gensvmPredictNow(this.#native(), { x, output }));
  }

  #winners(decisions: Dense): L[] {
    return decode(this.#state.classes, winnersOf(decisions));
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
