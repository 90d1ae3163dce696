// All that a model does with rows, wherever it runs: read, doubt, calibrate, decide and explain.
import { brokenRule, describe, invalidData, invalidOption } from '../base/errors';
import { isArrayLike, isRecord } from '../base/guards';
import { isSparse, winnersOf, type Dense, type Features } from '../base/matrices';
import { atOnce, type Steps } from '../base/steps';
import type { Label } from '../base/types';
import { listProblems } from '../base/wording';
import { valueAt } from '../table/columns';
import type { Problem } from '../table/encode/coding';
import { freeProbabilities, probabilities } from './calibration';
import { cheapestAnswers, costMatrix, type DecisionOptions } from './costs';
import { effectsIn } from './effects';
import type { ModelParts } from './parts';
import { Query, type Doubt, type Host, type ReadRows } from './query';

export interface DoubtOptions {
  /** Gets every doubt, in place of the warning that each column and problem otherwise gets once. */
  onDoubt?: ((doubt: Doubt) => void) | undefined;
  /** Whether a doubt is an error. */
  strict?: boolean | undefined;
}

export type PredictOptions = DoubtOptions & DecisionOptions;

export interface ExplainOptions extends PredictOptions {
  /** For a kernel's estimates. Default 0. */
  seed?: number | undefined;
}

export interface RowExplanation<L> {
  prediction: L;
  /** Of that class. Null if the model has no probabilities. */
  probability: number | null;
  /** That class's decision value: for this row, and for one that is average in every column. */
  score: number;
  typicalScore: number;
  /** The largest first. The effects add up to `score - typicalScore`. */
  columns: { column: string; value: Label | null; effect: number }[];
}

const PROBLEMS: Record<Problem, string> = {
  unknownLevel: 'a value that the model does not know',
  absentColumn: 'no value, where every training row had one',
  outOfRange: 'a number far outside those of the training rows',
  notANumber: 'a text that cannot be read as the training rows were',
};

export const describeProblem = ({ problem, value }: Doubt): string =>
  PROBLEMS[problem] + (value === null ? '' : ` (${describe(value)})`);

const describeDoubt = (doubt: Doubt): string =>
  `row ${doubt.row}, column ${describe(doubt.column)}, has ${describeProblem(doubt)}`;

const OPTION_TYPES = new Map(
  Object.entries({
    onDoubt: 'function',
    strict: 'boolean',
    costs: 'object',
    threshold: 'object',
    seed: 'number',
  }),
);

/** A method that is passed to `map` gets an index in this place. */
export function predictOptions(given: unknown): ExplainOptions {
  if (!isRecord(given)) return {};
  for (const [name, value] of Object.entries(given)) {
    const type = OPTION_TYPES.get(name);
    if (!type)
      throw invalidOption(
        `options has the unknown name ${describe(name)}; the known names are ${[...OPTION_TYPES.keys()].join(', ')}`,
      );
    if (value !== undefined && typeof value !== type)
      throw invalidOption(brokenRule(name, `of the type ${type}`, value));
  }
  return given;
}

export class Answerer<L> {
  private readonly query: Query;
  private readonly warned = new Set<string>();

  /** `decide` gives the decision values of features. */
  constructor(
    private readonly parts: ModelParts<L>,
    private readonly host: Host,
    readonly decide: (x: Features) => Dense,
  ) {
    this.query = new Query(parts, host);
  }

  check(input: unknown): Doubt[] {
    const doubts: Doubt[] = [];
    atOnce(this.query.read(input, doubts, true));
    return doubts.sort((a, b) => a.row - b.row);
  }

  /** With null for `options`, nothing is doubted. */
  *read(input: unknown, options: DoubtOptions | null): Steps<ReadRows> {
    const doubts: Doubt[] = [];
    const rows = yield* this.query.read(input, options ? doubts : undefined);
    if (doubts.length > 0 && options)
      this.tell(
        doubts.sort((a, b) => a.row - b.row),
        options,
      );
    return rows;
  }

  features(input: unknown, options: DoubtOptions | null): Features {
    return atOnce(this.read(input, options)).x;
  }

  probabilities(decisions: Dense): Dense {
    const { calibration, decision } = this.parts;
    if (calibration) return (decision ? freeProbabilities : probabilities)(calibration, decisions);
    throw invalidOption('this model has no probabilities; fit it with probability: true');
  }

  /** The positions of the answers among the classes. */
  winners(decisions: Dense, options: DecisionOptions = {}): Int32Array {
    const { classes, calibration, decision } = this.parts;
    const costs = costMatrix(options, classes) ?? decision?.costs;
    if (!costs) return winnersOf(decisions);
    if (calibration) return cheapestAnswers(freeProbabilities(calibration, decisions), costs);
    throw invalidOption(
      'costs and threshold need probabilities; fit the model with probability: true',
    );
  }

  labels(decisions: Dense, options?: DecisionOptions): L[] {
    const winners = this.winners(decisions, options);
    const labels = new Array<L>(winners.length);
    for (let row = 0; row < labels.length; row++) labels[row] = this.parts.classes[winners[row]];
    return labels;
  }

  explain(input: unknown, options: ExplainOptions): RowExplanation<L> {
    const isOneRow = isArrayLike(input)
      ? typeof input[0] !== 'object' || input[0] === null
      : !(isRecord(input) && 'rows' in input && 'columns' in input);
    const { x, table } = atOnce(this.read(isOneRow ? [input] : input, options));
    if (x.rows !== 1) throw invalidData(`explain takes one row, but it got ${x.rows}`);
    const row = isSparse(x) ? new Float64Array(x.columns) : x.data;
    if (isSparse(x)) x.values.forEach((value, at) => (row[x.columnIndices[at]] = value));
    const decisions = this.decide(x);
    const [k] = this.winners(decisions, options);
    const { encoder, survey } = this.query;
    const { typicalScore, effects } = effectsIn({
      row,
      typical: survey.means,
      columns: encoder.columns.map(({ features }) => features),
      scoresOf: (rows) => this.decide(rows).data.filter((_, at) => at % decisions.columns === k),
      isAdditive: this.parts.basis === null,
      seed: options.seed ?? 0,
    });
    const columns = encoder.columns.flatMap(({ name, features }, j) => {
      const value = table ? valueAt(table.columns[j], 0) : row[j];
      return features.length === 0 || (!table && isSparse(x) && effects[j] === 0)
        ? []
        : { column: name, value, effect: effects[j] };
    });
    return {
      prediction: this.parts.classes[k],
      probability: this.parts.calibration && this.probabilities(decisions).data[k],
      score: decisions.data[k],
      typicalScore,
      columns: columns.sort((a, b) => Math.abs(b.effect) - Math.abs(a.effect)),
    };
  }

  private tell(doubts: Doubt[], { onDoubt, strict }: DoubtOptions): void {
    if (onDoubt) doubts.forEach((doubt) => onDoubt(doubt));
    if (strict) throw invalidData(listProblems(doubts.map(describeDoubt)));
    for (const doubt of onDoubt ? [] : doubts) {
      const key = doubt.problem + doubt.column;
      if (this.warned.has(key)) continue;
      this.warned.add(key);
      this.host.warn(
        `gensvm-pcp: ${describeDoubt(doubt)}, so its answer may mean little. This is said once; check(rows) lists all.`,
      );
    }
  }
}
