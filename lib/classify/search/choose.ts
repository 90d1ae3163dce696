// Picks a model, its columns and its settings, from the given rows alone.
import { formatCount, formatNumber } from '../../base/format';
import { quoteAll } from '../../base/wording';
import type { GensvmGridResult } from '../../gensvm';
import type { GensvmParams } from '../../gensvm/params';
import { kindFor } from '../../table/encode/codes';
import type { SetAside } from '../prepare';
import { GIVES_AWAY, givesAway } from '../prepare/leaks';
import { atMost, withColumns, type Problem, type Remarks } from '../problem';
import { gridOf } from './climb';
import { finalistOf, type Choosing } from './recipe';
import { against, isClearlyAhead, searcher, tune, type Candidate, type Tuning } from './searcher';
import { kernelSpaces, linearSpace, type FitSettings } from './spaces';

export interface Choice extends Remarks {
  params: GensvmParams;
  settings: FitSettings;
  columns: string[];
  /** In the search, where it flatters. */
  score: number;
}

/** Tuning a kernel on wider rows takes fewer of them. */
const MOST_KERNEL_FEATURES = 100;
const NEAR_LINEAR = 0.02;

/** The fits of a choice that stays within its first grids. */
export function fitsOfChoice({ x }: Problem, { effort, goal }: Omit<Tuning, 'stages'>): number {
  const spaces = [linearSpace(effort, goal.search), ...kernelSpaces(x, effort, goal.search)];
  return effort.folds * spaces.flatMap(({ fixed, axes }) => gridOf(fixed, axes)).length;
}

class Chooser implements Choosing {
  readonly notes: string[] = [];
  readonly warnings: string[] = [];
  private readonly kernels: Candidate[] = [];
  /** The limit on rows by which each sample was drawn. */
  private readonly sampled = new Map<Problem, number>();

  /** The winner is for a fit on `rows` rows. */
  constructor(
    readonly tuning: Tuning,
    readonly rows: number,
    readonly log: GensvmGridResult[],
  ) {}

  async linear(problem: Problem): Promise<Candidate> {
    const { effort, goal } = this.tuning;
    return tune(
      this.sample(problem, 'linear model', effort.linearRows),
      linearSpace(effort, goal.search),
      this.tuning,
      this.log,
    );
  }

  /** Keeps the linear model unless a kernel is clearly better. */
  async model(problem: Problem): Promise<Candidate> {
    const { tuning, log, notes } = this;
    const { effort, goal } = tuning;
    const linear = await this.linear(problem);
    if (problem.x.columns.some((column) => kindFor(column) === 'text')) return linear;
    if (goal.name !== 'score' && linear.best.bestScore >= 0.995) {
      notes.push(
        `In the search, the linear model scores ${formatNumber(linear.best.bestScore)}, which leaves a kernel nothing to gain.`,
      );
      return linear;
    }
    const width = problem.x.columns.reduce(
      (sum, column) => sum + (column.type === 'vector' ? column.size : 0),
      0,
    );
    const some = this.sample(
      problem,
      'kernel',
      Math.ceil(effort.kernelRows * Math.sqrt(Math.min(1, MOST_KERNEL_FEATURES / width))),
    );
    if (width > MOST_KERNEL_FEATURES && !(await this.mayGain(some, linear))) {
      notes.push('On a trial, a kernel came nowhere near the linear model, so that is used.');
      return linear;
    }
    const rival =
      some.x.rows === linear.problem.x.rows ? linear : await tune(some, linear.space, tuning, log);
    let kernel: Candidate | undefined;
    for (const space of kernelSpaces(some.x, effort, goal.search)) {
      const next = await tune(
        some,
        space,
        tuning,
        log,
        kernel && kernel.best.bestScore > rival.best.bestScore ? kernel : rival,
      );
      this.kernels.push(next);
      if (!kernel || next.best.bestScore > kernel.best.bestScore) kernel = next;
    }
    // The linear model may profit from rows that the kernel was not tuned on.
    const isBehind =
      kernel && kernel.best.bestScore < linear.best.bestScore && this.rows > effort.kernelFitRows;
    if (kernel && !isBehind && isClearlyAhead(kernel.best, rival.best)) {
      notes.push(
        `The ${kernel.space.name} is clearly better than the linear model (${against(kernel, rival)}), so it is used.`,
      );
      return kernel;
    }
    notes.push(
      `No kernel is clearly better (${against(kernel ?? rival, rival)}), so the linear model is used.`,
    );
    return linear;
  }

  /** Long vectors are dear to search, and seldom need a kernel. So one is first tried at the middle of its grid. */
  private async mayGain(some: Problem, linear: Candidate): Promise<boolean> {
    const { effort, goal } = this.tuning;
    const [{ fixed, axes, settings }] = kernelSpaces(some.x, effort, goal.search);
    const middle = axes.map((axis) =>
      axis.name === 'gamma'
        ? axis
        : { ...axis, from: axis.to - axis.step, to: axis.to - axis.step },
    );
    const { bestScore } = await searcher(
      some,
      settings,
      this.tuning,
      this.log,
    )(gridOf(fixed, middle));
    return bestScore > linear.best.bestScore - NEAR_LINEAR;
  }

  /** `current`, or the like of it with more columns if those clearly help. They go to the linear model if they are texts. */
  async adding(
    problem: Problem,
    names: readonly string[],
    current: Candidate,
    isText: boolean,
  ): Promise<Candidate> {
    const wanted = new Set([...current.problem.x.columns.map(({ name }) => name), ...names]);
    const wider = withColumns(problem, ({ name }) => wanted.has(name));
    const { effort, goal, stages } = this.tuning;
    // The same sample, and so the same folds.
    const some = atMost(wider, this.sampled.get(current.problem) ?? Infinity, stages.seed);
    const { gamma, lambda, ...fixed } = current.best.bestParams;
    const isLinear = isText || fixed.kernel === 'linear';
    const near = [1, 0.5].map((share) => ({ ...fixed, lambda, gamma: share * (gamma as number) }));
    const space = isLinear
      ? linearSpace(effort, goal.search)
      : { ...current.space, fixed: near, axes: [] };
    const next = await tune(some, space, this.tuning, this.log, current);
    this.sampled.set(some, this.sampled.get(current.problem) ?? Infinity);
    if (!isClearlyAhead(next.best, current.best, 2)) return current;
    this.notes.push(
      `The ${isText ? 'words' : 'calendar'} of ${quoteAll(names)} clearly ${isText ? 'help the linear model' : 'helps'} (${against(next, current)}).`,
    );
    const isLeak =
      isText &&
      goal.name !== 'score' &&
      1 - next.best.bestScore < (1 - GIVES_AWAY.numbers) * (1 - current.best.bestScore);
    if (isLeak) this.warnings.push(...names.map(givesAway));
    return next;
  }

  /** The other kernels that were tuned on the same rows and columns as `winner`. */
  rivalsOf(winner: Candidate): Candidate[] {
    return this.kernels.includes(winner) ? this.kernels.filter((one) => one !== winner) : [];
  }

  private sample(problem: Problem, name: string, most: number): Problem {
    const some = atMost(problem, most, this.tuning.stages.seed);
    if (some !== problem)
      this.notes.push(`The ${name} is tuned on ${formatCount(some.x.rows)} of the rows.`);
    this.sampled.set(some, most);
    return some;
  }
}

/**
 * `extras` are the columns that it takes only if they clearly help. The winner is for a fit on `rows`
 * rows. Adds each search to `log`.
 */
export async function choose(
  problem: Problem,
  extras: readonly SetAside[],
  tuning: Tuning,
  rows = problem.x.rows,
  log: GensvmGridResult[] = [],
): Promise<Choice> {
  const chooser = new Chooser(tuning, rows, log);
  const [dates, texts] = (['date', 'text'] as const).map((kind) =>
    extras.filter(({ reason }) => reason === kind).map(({ column }) => column),
  );
  const hasOthers = problem.x.columns.length > extras.length;
  let winner = await chooser.model(
    withColumns(
      problem,
      ({ name }) => !dates.includes(name) && !(hasOthers && texts.includes(name)),
    ),
  );
  if (dates.length > 0) winner = await chooser.adding(problem, dates, winner, false);
  if (hasOthers && texts.length > 0) winner = await chooser.adding(problem, texts, winner, true);
  const finalist = await finalistOf(problem, winner, chooser.rivalsOf(winner), chooser);
  winner = finalist.candidate;
  return {
    ...finalist.recipe,
    score: winner.best.bestScore,
    notes: [...new Set([...chooser.notes, ...finalist.notes])],
    warnings: [...chooser.warnings, ...winner.warnings],
  };
}
