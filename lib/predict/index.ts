// gensvm-pcp/predict: a saved model at work, with no addon and nothing from Node.
import type { Dense } from '../base/matrices';
import type { Label } from '../base/types';
import {
  Answerer,
  predictOptions,
  type DoubtOptions,
  type ExplainOptions,
  type PredictOptions,
  type RowExplanation,
} from './answers';
import { BARE_HOST } from './bare-host';
import type { Doubt } from './query';
import { readParts } from './saved-model';
import { projectorOf, towardsVertices } from './scores';

export { GensvmPcpError } from '../base/errors';
export type { Label } from '../base/types';
export type { DoubtOptions, ExplainOptions, PredictOptions, RowExplanation } from './answers';
export type { Costs } from './costs';
export type { Doubt } from './query';

/** Records, rows of numbers, a table, or a matrix, dense or sparse. */
export type Rows = readonly object[] | { rows: number; columns: number | readonly object[] };

export interface Predictor<L extends Label = Label> {
  /** Sorted. */
  readonly classes: L[];
  readonly hasProbabilities: boolean;
  predict(rows: Rows, options?: PredictOptions): L[];
  /** For each row, a probability for each of `classes`. */
  predictProba(rows: Rows, options?: DoubtOptions): number[][];
  /** What the rows have that the model has not learnt from. */
  check(rows: Rows): Doubt[];
  /** The answer for one row, and what each column adds to it. */
  explain(row: object, options?: ExplainOptions): RowExplanation<L>;
}

/** Takes a saved model, grid result or classifier result of any format version, as text or parsed. */
export function loadPredictor<L extends Label = Label>(saved: string | object): Predictor<L> {
  const parts = readParts<L>(saved);
  const project = projectorOf(parts);
  const model = new Answerer(parts, BARE_HOST, (x) => towardsVertices(project(x)));
  const decide = (rows: Rows, options: DoubtOptions): Dense =>
    model.decide(model.features(rows, options));
  return {
    classes: [...parts.classes],
    hasProbabilities: parts.calibration !== null,
    predict(rows, given) {
      const options = predictOptions(given);
      return model.labels(decide(rows, options), options);
    },
    predictProba(rows, given) {
      const {
        rows: length,
        columns,
        data,
      } = model.probabilities(decide(rows, predictOptions(given)));
      return Array.from({ length }, (_, row) =>
        Array.from(data.subarray(row * columns, (row + 1) * columns)),
      );
    },
    check: (rows) => model.check(rows),
    explain: (row, options) => model.explain(row, predictOptions(options)),
  };
}
