import type { Matrix } from 'ml-matrix';
import { invalidData } from '../base/errors';
import { formatNumber, formatParams } from '../base/format';
import type { Label, MatrixInput, RunOptions, SparseInput } from '../base/types';
import { readFeatures, type Features } from '../input/features';
import { toMatrix, type Dense } from '../input/matrix';
import { readOptions, runSchema } from '../input/options';
import { callNative, withJobGroup } from '../native/jobs';
import { Savable, type SavedFormat } from '../saving/saved';
import { scoreLabels } from './metrics';
import { restoreState, storedState, type ModelState } from './model-state';
import { addon, type ModelHandle, type PredictionRequest } from './native';
import { shownParams, type GensvmParams, type GensvmSettings } from './params';
import { checkAndTrain } from './train';

export type GensvmOptions = Partial<GensvmParams> &
  GensvmSettings &
  RunOptions & {
    /** A V to start from. */
    seedV?: MatrixInput;
  };

/** A fitted GenSVM classifier. Make one with `gensvm`, `gensvmGrid` or `fromJSON`. */
export class GensvmModel<L extends Label = Label> extends Savable {
  /** With `gamma` resolved. */
  readonly params: GensvmParams;
  /** Sorted: numbers by value, strings by code point. */
  readonly classes: L[];
  readonly featureNames: string[] | null;
  /** (features or kernel rank + 1) × (classes - 1). Row 0 is the translation. */
  readonly V: Matrix;
  readonly loss: number;
  readonly iterations: number;
  readonly converged: boolean;
  readonly nSupport: number;
  readonly nObjects: number;
  readonly nFeatures: number;

  // The public fields are copies, so changing one cannot spoil a prediction.
  readonly #state: ModelState<L>;
  #handle: ModelHandle | undefined;

  private constructor(state: ModelState<L>) {
    super();
    this.#state = state;
    this.params = { ...state.params };
    this.classes = [...state.classes];
    this.featureNames = state.featureNames && [...state.featureNames];
    this.V = toMatrix({ ...state.V, data: state.V.data.slice() });
    this.loss = state.loss;
    this.iterations = state.iterations;
    this.converged = state.converged;
    this.nSupport = state.nSupport;
    this.nObjects = state.nObjects;
    this.nFeatures = state.scaling.factors.length;
  }

  /** @internal */
  static fromState<L extends Label>(state: ModelState<L>): GensvmModel<L> {
    return new GensvmModel(state);
  }

  /** Restores what `toJSON()` gave, also after `JSON.stringify` and `JSON.parse`. */
  static fromJSON<L extends Label = Label>(json: unknown): GensvmModel<L> {
    return new GensvmModel(restoreState<L>(json));
  }

  predict(x: MatrixInput | SparseInput): L[] {
    return this.#winners(this.#evaluate(x, 'decision'));
  }

  /** As `predict`, on other threads. */
  async predictAsync(x: MatrixInput | SparseInput, options?: RunOptions): Promise<L[]> {
    const run = readOptions(options, runSchema);
    const request = { x: this.#readRows(x), output: 'decision' } as const;
    return this.#winners(
      await withJobGroup(run, (group) => addon().gensvmPredict(group, this.#native(), request)),
    );
  }

  /** A column per class. The largest wins; they are not probabilities. */
  decisionFunction(x: MatrixInput | SparseInput): Matrix {
    return toMatrix(this.#evaluate(x, 'decision'));
  }

  /** Coordinates in the simplex space. */
  project(x: MatrixInput | SparseInput): Matrix {
    return toMatrix(this.#evaluate(x, 'projection'));
  }

  /** Accuracy. */
  score(x: MatrixInput | SparseInput, y: ArrayLike<L>): number {
    return scoreLabels('accuracy', y, this.predict(x), ['y', 'x']);
  }

  /** A new model with this one's options and `changes`, started from this one's solution. */
  async refit(
    x: MatrixInput | SparseInput,
    y: ArrayLike<L>,
    changes?: GensvmOptions,
  ): Promise<GensvmModel<L>> {
    return new GensvmModel(await checkAndTrain(x, y, changes, this.#state));
  }

  /** @internal */
  override stored(): SavedFormat {
    return storedState(this.#state);
  }

  override toString(): string {
    const ending = this.converged ? 'converged' : 'did not converge';
    return [
      `GenSVM model: ${this.nObjects} rows, ${this.nFeatures} features, ${this.classes.length} classes`,
      formatParams(shownParams(this.params)),
      `loss ${formatNumber(this.loss)}, ${this.nSupport} support vectors, ` +
        `${ending} in ${this.iterations} iterations`,
    ].join('\n');
  }

  #native(): ModelHandle {
    return (this.#handle ??= addon().gensvmOpenModel(this.#state));
  }

  #readRows(input: unknown): Features {
    const x = readFeatures(input, 'x', { empty: true });
    const columns = this.#state.scaling.factors.length;
    if (x.rows === 0) return { rows: 0, columns, data: new Float64Array(0) };
    if (x.columns === columns) return x;
    throw invalidData(`x must have the model's ${columns} features, but it has ${x.columns}`);
  }

  #evaluate(input: unknown, output: PredictionRequest['output']): Dense {
    const x = this.#readRows(input);
    return callNative(() => addon().gensvmPredictNow(this.#native(), { x, output }));
  }

  #winners({ rows, columns, data }: Dense): L[] {
    const labels = new Array<L>(rows);
    for (let row = 0, first = 0; row < rows; row++, first += columns) {
      let best = 0;
      for (let k = 1; k < columns; k++) if (data[first + k] > data[first + best]) best = k;
      labels[row] = this.#state.classes[best];
    }
    return labels;
  }
}

/** Fits one GenSVM model. */
export async function gensvm<L extends Label>(
  x: MatrixInput | SparseInput,
  y: ArrayLike<L>,
  options?: GensvmOptions,
): Promise<GensvmModel<L>> {
  return GensvmModel.fromState(await checkAndTrain<L>(x, y, options));
}
