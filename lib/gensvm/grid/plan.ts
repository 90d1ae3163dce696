import { performance } from 'node:perf_hooks';
import { Pacer } from '../../base/pacing';
import type { Label } from '../../base/types';
import { requireMemoryInTurn } from '../../machine/limits';
import { requireFitsWithinLimit } from '../../search/engine';
import type { Plan, Race, Slice, Standing } from '../../search/plan';
import { coresWithRoom, gensvmTasks, toFoldInput, type FoldInput } from '../folds/task-kind';
import type { FoldOutcome, FoldTask, KernelReport } from '../native';
import { breakTie, DEFAULT_PARAMS, type GensvmParams } from '../params';
import type { Splits } from '../splits/cv';
import { cutIntoChains, type Chains } from './chains';
import { Judge, type Report } from './scores/judge';
import { choosePooling, type Pooling } from './scores/pooling';
import type { GridRequest } from './request/request';
import type { SplitFit } from './scores/split-fit';

/** The i-th of `count` equal parts. */
function partOf<A extends Int32Array | Float64Array>(all: A, i: number, count: number): A {
  if (all.length === 0) return all;
  const size = all.length / count;
  return all.subarray(i * size, (i + 1) * size) as A;
}

/** Only what is worth a warning, so that most fits hold nothing of it. */
function findings({ kernelFlaw, tookSlowRoute }: KernelReport) {
  return {
    ...(kernelFlaw && { kernelFlaw }),
    ...(tookSlowRoute && { tookSlowRoute }),
  };
}

export class GridPlan<L extends Label> implements Plan<FoldInput, FoldTask, FoldOutcome, SplitFit> {
  readonly kind = gensvmTasks;
  readonly goal = 'highest';
  readonly input: FoldInput;
  readonly repeats: number;
  readonly chains: number[][];
  readonly mostCores: number;
  readonly race?: Race<SplitFit>;
  readonly judge: Judge<L>;
  private readonly testedRows: number;
  private readonly pacer = new Pacer();

  static async make<L extends Label>(
    request: GridRequest<L>,
    splits: Splits,
  ): Promise<GridPlan<L>> {
    requireFitsWithinLimit(request.grid.length, splits.count);
    const cut = await cutIntoChains(request.grid, request.data.x.columns);
    return new GridPlan(request, splits, cut, await choosePooling(request, splits));
  }

  private constructor(
    readonly request: GridRequest<L>,
    readonly splits: Splits,
    readonly cut: Chains,
    readonly pooling: Pooling,
  ) {
    const { data, method, cores, scoring } = request;
    this.input = toFoldInput(data, method);
    this.repeats = splits.count;
    this.chains = cut.chains;
    this.judge = new Judge(request, splits, pooling);
    this.mostCores = coresWithRoom(data, method, splits.largestTrainSize, cut.settings, cores);
    this.testedRows = splits.testSizes.reduce((sum, size) => sum + size);

    // A race compares split by split, which a score that had to be pooled does not allow.
    if (!request.race || (pooling.lacksClasses && pooling.isPooled[scoring.picker])) return;
    this.race = {
      score: (fit) => (fit.error ? null : fit.test[scoring.picker]),
      resolution: splits.count / this.testedRows,
      // The repeats are there to settle near ties.
      ...(request.repeats > 0 && { tolerance: 0 }),
    };
  }

  requireRoomForPredictions(): void {
    const bytes = { confusion: 0, predicted: 4, decisions: 8 * this.request.data.y.classes.length };
    const perRow = this.judge.keeps.reduce((sum, part) => sum + bytes[part], 0);
    const kept = perRow * this.testedRows * this.cut.settings.length;
    requireMemoryInTurn(kept, 'the predictions of every setting', 'use fewer settings');
  }

  task({ repeat, settings }: Slice): FoldTask {
    const { train, test } = this.splits.at(repeat);
    return {
      train,
      test,
      settings: settings.map((setting) => this.cut.settings[setting]),
      scoresTrainingRows: this.request.returnTrainScore,
      countsConfusion: this.judge.countsConfusion,
      reportsDecisions: this.judge.reportsDecisions,
    };
  }

  digest({ repeat, settings }: Slice, outcome: FoldOutcome): Promise<SplitFit[]> {
    const { judge } = this;
    const split = judge.countsConfusion ? null : this.splits.at(repeat);
    const found = findings(outcome);
    const reportOf = (classes: Int32Array, decisions: Float64Array, i: number): Report => ({
      classes: partOf(classes, i, settings.length),
      decisions: partOf(decisions, i, settings.length),
    });
    return this.pacer.map(settings, (_, i): SplitFit => {
      // Filled in step by step, because spreads here cost as much as a small fit.
      const fit: SplitFit = {
        loss: null,
        iterations: null,
        converged: outcome.converged[i] === 1,
        fitTime: outcome.fitTimes[i],
        scoreTime: outcome.scoreTimes[i],
        test: [],
        train: [],
        error: outcome.errors[i] && `ERR_NUMERIC: ${outcome.errors[i]}`,
      };
      Object.assign(fit, found);
      if (fit.error) return fit;
      fit.loss = outcome.losses[i];
      fit.iterations = outcome.iterations[i];
      const started = performance.now();
      const tested = judge.scoreSplit(
        reportOf(outcome.test, outcome.testDecisions, i),
        split?.test,
      );
      fit.scoreTime += (performance.now() - started) / 1000;
      fit.test = tested.scores;
      if (this.request.returnTrainScore) {
        const report = reportOf(outcome.train, outcome.trainDecisions, i);
        fit.train = judge.scoreSplit(report, split?.train).scores;
      }
      fit.error = judge.badScore(fit.test) ?? judge.badScore(fit.train);
      return judge.keeps.length > 0 ? Object.assign(fit, tested.kept()) : fit;
    });
  }

  /** A checkpoint may come from a call that kept less of each fit. */
  accepts(fit: SplitFit): boolean {
    return fit.loss === null || this.judge.keeps.every((part) => part in fit);
  }

  standing(setting: number, fits: readonly SplitFit[]): Standing | null {
    const { grid, scoring } = this.request;
    const score = this.judge.overall(scoring.picker, fits);
    return score === null ? null : { params: { ...grid[this.cut.rowOfSetting[setting]] }, score };
  }

  breakTie(a: Standing, b: Standing): number {
    const paramsOf = ({ params }: Standing): GensvmParams => ({ ...DEFAULT_PARAMS, ...params });
    return breakTie(paramsOf(a), paramsOf(b), this.request.data.x.columns);
  }
}
