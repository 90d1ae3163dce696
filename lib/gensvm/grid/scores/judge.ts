// Scores a search's fits: each split as it comes in, and then each setting.
import { describe, invalidOption } from '../../../base/errors';
import { weightsAt } from '../../data/weights';
import { joined, type Answers } from '../../scoring/answers';
import { scoreAnswers } from '../../scoring/score';
import { Agreement, cellsOf, cellsOfCounts, SCORERS, type Cells } from '../../scoring/scorers';
import type { Splits } from '../../splits/cv';
import type { Pooling } from './pooling';
import type { GridRequest } from '../request/request';
import type { SplitFit } from './split-fit';
import { deviationOf, meanOf } from './statistics';

/** What a task says of one setting on its test rows, or on its training rows. */
export interface Report {
  /** A confusion matrix if the task counted one, or else a class for each row. */
  classes: Int32Array;
  decisions: Float64Array;
}

type Kept = Pick<SplitFit, 'confusion' | 'predicted' | 'decisions'>;
export type Fits = readonly (SplitFit | undefined)[];

/** Up to this many classes, a confusion matrix is never the larger way to report predictions. */
const FEW_CLASSES = 16;
const NO_DECISIONS = new Float64Array(0);

export class Judge<L> {
  readonly countsConfusion: boolean;
  readonly reportsDecisions: boolean;
  /** What a fit must hold beyond its scores. */
  readonly keeps: readonly (keyof Kept)[];
  private readonly classes: readonly L[];

  constructor(
    private readonly request: GridRequest<L>,
    private readonly splits: Splits,
    private readonly pooling: Pooling,
  ) {
    const { data, scoring, scoreWeights, returnPredictions } = request;
    const scorers = scoring.scorers.map(({ scorer }) => scorer);
    const keeps = scorers
      .filter((_, i) => pooling.isPooled[i])
      .map((scorer) => {
        if (typeof scorer === 'function') return 'predicted';
        return scorer === 'rocAuc' ? 'decisions' : 'confusion';
      });
    if (returnPredictions) keeps.push('predicted');
    this.keeps = [...new Set(keeps)];
    this.classes = data.y.classes;
    this.reportsDecisions = scorers.includes('rocAuc');
    this.countsConfusion =
      scorers.every((scorer) => typeof scorer === 'string' && scorer !== 'rocAuc') &&
      !scoreWeights &&
      !returnPredictions &&
      this.classes.length ** 2 <= Math.max(FEW_CLASSES ** 2, data.x.rows);
  }

  /** A score per scorer, and what pooling needs. `rows` are absent with a confusion matrix. */
  scoreSplit(report: Report, rows?: Int32Array): { scores: (number | null)[]; kept: () => Kept } {
    const size = this.classes.length;
    const answers = rows && this.answersOf(rows, report.classes, report.decisions);
    let cells: Cells | undefined;
    const confusion = (): Cells =>
      (cells ??= answers ? cellsOf(answers, size) : cellsOfCounts(report.classes));
    const scores = this.request.scoring.scorers.map(({ scorer }, position) => {
      const isCounted = typeof scorer === 'string' && scorer !== 'rocAuc';
      if (isCounted) return finite(SCORERS[scorer](new Agreement(confusion(), size)));
      return this.score(position, answers as Answers);
    });
    const kept = (): Kept => ({
      ...(this.keeps.includes('confusion') && { confusion: confusion() }),
      ...(this.keeps.includes('predicted') && { predicted: report.classes.slice() }),
      ...(this.keeps.includes('decisions') && { decisions: report.decisions.slice() }),
    });
    return { scores, kept };
  }

  /** Why these scores fail their fit, if they do. A pooled scorer needs no score on each split. */
  badScore(scores: readonly (number | null)[]): string | null {
    const position = scores.findIndex((score, i) => score === null && !this.pooling.isPooled[i]);
    return position < 0 ? null : this.noScore(position);
  }

  noScore(position: number): string {
    const { name } = this.request.scoring.scorers[position];
    return `ERR_NUMERIC: the scorer ${describe(name)} returned NaN or an infinite score`;
  }

  /** A setting's score on consecutive splits from `first`. Null if a fit failed or is missing. */
  overall(position: number, fits: Fits, first = 0): number | null {
    if (!fits.every((fit) => fit?.error === null)) return null;
    if (this.pooling.isPooled[position]) return this.pool(position, fits as SplitFit[], first);
    const scores = fits.map((fit) => fit?.test[position] ?? null);
    return meanOf(scores, this.splitWeights(first, fits.length));
  }

  /** Null where the splits' own scores mean nothing. */
  spread(position: number, fits: Fits): number | null {
    if (this.pooling.isPooled[position] && this.pooling.lacksClasses) return null;
    const scores = fits.map((fit) => (fit?.error === null ? fit.test[position] : null));
    return deviationOf(scores, this.splitWeights(0, fits.length));
  }

  private splitWeights(first: number, count: number): number[] | null {
    return this.request.iid ? this.pooling.testWeights.slice(first, first + count) : null;
  }

  private pool(position: number, fits: readonly SplitFit[], first: number): number | null {
    const { scorer } = this.request.scoring.scorers[position];
    if (typeof scorer === 'string' && scorer !== 'rocAuc') {
      const cells = fits.flatMap(({ confusion }) => confusion ?? []);
      return finite(SCORERS[scorer](new Agreement(cells, this.classes.length)));
    }
    const rows = fits.map((_, i) => this.splits.testRows(first + i));
    const predicted = fits.map((fit) => fit.predicted ?? []);
    const decisions = fits.map((fit) => fit.decisions ?? NO_DECISIONS);
    return this.score(
      position,
      this.answersOf(
        joined(Int32Array, rows),
        joined(Int32Array, predicted),
        joined(Float64Array, decisions),
      ),
    );
  }

  private answersOf(rows: Int32Array, predicted: Int32Array, decisions: Float64Array): Answers {
    const { data, scoreWeights } = this.request;
    const actual = rows.map((row) => data.y.codes[row]);
    return { actual, predicted, decisions, weights: weightsAt(scoreWeights, rows) };
  }

  private score(position: number, answers: Answers): number | null {
    const { name, scorer } = this.request.scoring.scorers[position];
    const score = scoreAnswers(scorer, answers, this.classes);
    if (typeof score === 'number') return finite(score);
    throw invalidOption(
      `the scorer ${describe(name)} must return a number, but it returned ${describe(score)}`,
    );
  }
}

function finite(score: number): number | null {
  return Number.isFinite(score) ? score : null;
}
