// The report of tuneClassifier.
import { formatCount, formatSeconds } from '../../base/format';
import { isLoss } from '../../classify/goal';
import { describeModel, formatScore, largestClass, type Figures } from '../../classify/summary';
import { shorten } from '../drawing/chart';
import type { Content } from '../page/content';
import { bullets, facts, figure, paragraph, section, table } from '../page/html';
import { plotConfusion, plotEstimate, plotImportance } from './charts';
import { aboutDecisions, aboutDirections } from './decisions';

/** A larger matrix would be a page of specks. */
const MAX_CROSSED_CLASSES = 50;
const MAX_CLASS_NAME = 80;
const STOPPED = 'The search was stopped early, so there is no model.';

export type PlottedClassifier = Figures & {
  searches: readonly { cvResults: readonly unknown[] }[];
};

export const isClassifier = (value: unknown): value is PlottedClassifier =>
  typeof value === 'object' && value !== null && 'perClass' in value && 'predictProba' in value;

function opening(result: Figures): string[] {
  const { estimate, interval, baseline, test, options, warnings } = result;
  const floor = isLoss(options.scoring)
    ? `Lower is better. The baseline is ${formatScore(baseline)}, from the classes' shares alone.`
    : `The baseline is ${formatScore(baseline)}: the score of always naming the largest class, ` +
      `“${shorten(largestClass(result), MAX_CLASS_NAME)}”.`;
  if (estimate === null || !interval) return ['No estimate was reached.', floor];
  const [low, high] = interval.map(formatScore);
  const doubts = warnings.length > 1 ? `the ${warnings.length} doubts` : 'the doubt';
  return [
    `On new rows like these, expect ${options.scoring} of about ${formatScore(estimate)} ` +
      `(95% interval ${low} to ${high}). ${floor}`,
    ...(result.cost
      ? [
          `Its mistakes cost ${formatScore(result.cost.estimate)} for each row, where the best single answer costs ${formatScore(result.cost.baseline)}.`,
        ]
      : []),
    ...(test
      ? [
          `On the test file's ${formatCount(test.rows)} rows, the model scores ${formatScore(test.score)}.`,
        ]
      : []),
    ...(warnings.length > 0
      ? [`Before you rely on it, read ${doubts} near the end of this page.`]
      : []),
  ];
}

async function findings(result: Figures): Promise<string[]> {
  const { interval, confusion, perClass } = result;
  if (!interval || !confusion) return [];
  const tested = formatCount(perClass.reduce((sum, { count }) => sum + count, 0));
  const figures = perClass.map(({ label, precision, recall, count }) => [
    shorten(label, MAX_CLASS_NAME),
    ...[precision, recall].map(formatScore),
    formatCount(count),
  ]);
  const crossed =
    perClass.length <= MAX_CROSSED_CLASSES
      ? await figure(plotConfusion(confusion), 'confusion')
      : paragraph('There are too many classes to draw it.');
  return [
    await figure(plotEstimate(result, interval), 'estimate'),
    section(
      'Confusion matrix',
      paragraph(
        `${tested} rows, each predicted by a model that had not seen it. Those on the diagonal are right.`,
      ),
      crossed,
    ),
    section(
      'Each class',
      paragraph(
        'Precision is how often the model is right when it names the class. Recall is how much of the class it finds.',
      ),
      `<div class="named">${table(['class', 'precision', 'recall', 'rows'], figures)}</div>`,
    ),
    section(
      'The columns that matter',
      paragraph(
        'How far the score falls when a column is shuffled. Units play no part. Columns that say ' +
          'the same thing stand in for each other, so each may seem to matter less than it does.',
      ),
      await figure(plotImportance(result), 'importance'),
    ),
    aboutDirections(result),
    ...(await aboutDecisions(result)),
  ];
}

export async function classifierContent(result: PlottedClassifier): Promise<Content> {
  const { features, columns, searches, options, bestScore } = result;
  const settings = searches.reduce((sum, { cvResults }) => sum + cvResults.length, 0);
  const doubts = bullets(result.warnings, 'warnings');
  return {
    title: `A classifier of ${shorten(result.label, 60)}`,
    summary: opening(result),
    warnings: result.status === 'aborted' ? [STOPPED] : [],
    sections: [
      ...(await findings(result)),
      section(
        'Doubts',
        doubts || paragraph('The checks for leaks, small classes and weak fits found nothing.'),
      ),
      section(
        'How it was made',
        facts({
          table: `${formatCount(result.nObjects)} rows, ${result.classes.length} classes`,
          'columns used': `${features.length} of ${columns.length - 1}`,
          model: describeModel(result),
          search: `${settings} settings, at ${options.effort} effort with seed ${options.seed}, in ${formatSeconds(result.totalTime)}`,
          'best score in the search':
            bestScore === null
              ? null
              : `${formatScore(bestScore)}. It only picked the settings, so quote the estimate at the top.`,
        }),
        bullets(result.notes),
      ),
    ],
  };
}
