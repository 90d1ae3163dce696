import { describe, invalidOption } from '../../base/errors';
import { Pacer } from '../../base/pacing';
import type { Label } from '../../base/types';
import { decode } from '../../input/labels';
import type { Plan, Slice, Standing } from '../../search/plan';
import type { FoldOutcome, FoldTask, NativeDataset } from '../native';
import { breakTie, DEFAULT_PARAMS, type GensvmParams, type Method } from '../params';
import { Agreement, SCORERS } from '../scorers';
import type { Splits } from '../splits/cv';
import { toNativeDataset, type TrainingData } from '../training-data';
import type { Chains } from './chains';
import type { Scoring } from './scoring';
import { meanOf } from './statistics';
import { gensvmTasks } from './task-kind';

/** A call to gensvmGrid, checked. */
export interface GridRequest<L> {
  data: TrainingData<L>;
  method: Method;
  grid: GensvmParams[];
  scoring: Scoring<L>;
  iid: boolean;
  returnTrainScore: boolean;
}

/** One setting on one split. Checkpoints hold these, so the shape is a stored format. */
export interface SplitFit {
  loss: number | null;
  iterations: number | null;
  converged: boolean;
  fitTime: number;
  scoreTime: number;
  /** A score per scorer, or none. Null stands for one that is not finite. */
  test: (number | null)[];
  train: (number | null)[];
  error: string | null;
}

/** Up to this many classes, a confusion matrix is never the larger way to report predictions. */
const FEW_CLASSES = 16;

export class GridPlan<L extends Label> implements Plan<
  NativeDataset,
  FoldTask,
  FoldOutcome,
  SplitFit
> {
  readonly kind = gensvmTasks;
  readonly goal = 'highest';
  readonly input: NativeDataset;
  readonly repeats: number;

  readonly chains: number[][];
  /** What each split counts for in a mean test score; null for all alike. */
  readonly testWeights: number[] | null;
  mostCores?: number;
  private readonly countsConfusion: boolean;
  private readonly pacer = new Pacer();

  constructor(
    readonly request: GridRequest<L>,
    readonly splits: Splits,
    readonly cut: Chains,
  ) {
    this.input = toNativeDataset(request.data, request.method);
    this.repeats = splits.count;

    this.chains = this.cut.chains;
    this.testWeights = request.iid ? splits.testSizes : null;
    this.countsConfusion =
      request.scoring.scorers.every(({ scorer }) => typeof scorer === 'string') &&
      this.input.classes ** 2 <= Math.max(FEW_CLASSES ** 2, this.input.x.rows);
  }

  task({ repeat, settings }: Slice): FoldTask {
    return {
      ...this.splits.at(repeat),
      settings: settings.map((setting) => this.cut.settings[setting]),
      scoresTrainingRows: this.request.returnTrainScore,
      countsConfusion: this.countsConfusion,
    };
  }

  digest({ repeat, settings }: Slice, outcome: FoldOutcome): Promise<SplitFit[]> {
    const split = this.countsConfusion ? null : this.splits.at(repeat);
    return this.pacer.map(settings, (_, i): SplitFit => {
      const partOf = (all: Int32Array): Int32Array => {
        const size = all.length / settings.length;
        return all.subarray(i * size, (i + 1) * size);
      };
      const failure = outcome.errors[i];
      const started = performance.now();
      const test = failure ? [] : this.score(partOf(outcome.test), split?.test);
      const scoreTime = outcome.scoreTimes[i] + (performance.now() - started) / 1000;
      const scoresTrain = !failure && this.request.returnTrainScore;
      const train = scoresTrain ? this.score(partOf(outcome.train), split?.train) : [];
      return {
        loss: failure ? null : outcome.losses[i],
        iterations: failure ? null : outcome.iterations[i],
        converged: outcome.converged[i] === 1,
        fitTime: outcome.fitTimes[i],
        scoreTime,
        test,
        train,
        error: failure ? `ERR_NUMERIC: ${failure}` : (this.badScore(test) ?? this.badScore(train)),
      };
    });
  }

  standing(setting: number, fits: readonly SplitFit[]): Standing | null {
    const { grid, scoring } = this.request;
    const score = meanOf(
      fits.map((fit) => (fit.error ? null : fit.test[scoring.picker])),
      this.testWeights,
    );
    return score === null ? null : { params: { ...grid[this.cut.rowOfSetting[setting]] }, score };
  }

  breakTie(a: Standing, b: Standing): number {
    const paramsOf = ({ params }: Standing): GensvmParams => ({ ...DEFAULT_PARAMS, ...params });
    return breakTie(paramsOf(a), paramsOf(b), this.input.x.columns);
  }

  /** `reported` is a confusion matrix, or, if `rows` are given, a predicted class for each. */
  private score(reported: Int32Array, rows: Int32Array | undefined): (number | null)[] {
    const { classes, codes } = this.request.data.y;
    const actual = rows?.map((row) => codes[row]);
    let agreement: Agreement | undefined;
    return this.request.scoring.scorers.map(({ name, scorer }) => {
      if (typeof scorer === 'string') {
        agreement ??= actual
          ? Agreement.ofCodes(actual, reported, classes.length)
          : Agreement.ofConfusion(reported, classes.length);
        return SCORERS[scorer](agreement);
      }
      const score: unknown = scorer(decode(classes, actual ?? []), decode(classes, reported));
      if (typeof score === 'number') return Number.isFinite(score) ? score : null;
      throw invalidOption(
        `the scorer ${describe(name)} must return a number, but it returned ${describe(score)}`,
      );
    });
  }

  private badScore(scores: readonly (number | null)[]): string | null {
    const position = scores.indexOf(null);
    if (position < 0) return null;
    const { name } = this.request.scoring.scorers[position];
    return `ERR_NUMERIC: the scorer ${describe(name)} returned NaN or an infinite score`;
  }
}
