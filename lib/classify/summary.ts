// A classifier's result in words, for a terminal and for the report.
import { formatCount, formatParams, formatSeconds, formatTable } from '../base/format';
import { option, quote, quoteAll } from '../base/wording';
import { shownParams } from '../gensvm/params';
import { isLoss } from './goal';
import type { ClassifierResult } from './result';

/** The figures of a result, whatever the type of its labels. */
export type Figures = Omit<ClassifierResult, 'model' | 'searches' | 'withTest' | 'retrain'>;

const MOST_CLASSES_CROSSED = 8;
const MOST_LINES = 10;

/** No estimate is good to a fourth decimal. Adding 0 turns -0 into 0. */
export const formatScore = (score: number): string => (Number(score.toFixed(3)) + 0).toFixed(3);

/** A name as one short line, with nothing in it that a terminal would obey. */
const printable = (name: unknown): string =>
  quote(String(name))
    .slice(1, -1)
    .replace(/\p{Cc}/gu, ' ');

export function largestClass({ classes, classCounts }: Figures): string {
  return String(classes[classCounts.indexOf(Math.max(...classCounts))]);
}

export function describeModel({ bestParams }: Figures): string | null {
  if (!bestParams) return null;
  const { kernel, ...params } = shownParams(bestParams);
  return `${kernel ? `${kernel === 'rbf' ? 'RBF' : 'Laplacian'} kernel` : 'linear'},  ${formatParams(params)}`;
}

/** What the held-out rows give cause to doubt. */
export function doubtsAbout({ interval, baseline, perClass, options, cost }: Figures): string[] {
  if (!interval) return [];
  const doubts: string[] = [];
  if (cost)
    return cost.estimate < cost.baseline
      ? []
      : ['The cost is no lower than that of always giving one answer.'];
  if (isLoss(options.scoring) ? interval[1] >= baseline : interval[0] <= baseline) {
    doubts.push(
      'The estimate is not clearly above the baseline, so the model may have learnt nothing.'.replace(
        'above',
        isLoss(options.scoring) ? 'below' : 'above',
      ),
    );
  }
  const missed = perClass.filter(({ recall, count }) => count > 0 && recall < 0.2);
  if (missed.length > 0 && !['rocAuc', 'averagePrecision', 'logLoss'].includes(options.scoring)) {
    const names = quoteAll(missed.map(({ label }) => String(label)));
    const largest = Math.max(...perClass.map(({ count }) => count));
    const areOutweighed = missed.some(({ count }) => 2 * count <= largest);
    const advice = ` Say what a miss costs with ${option('costs')}, or weigh all classes alike by setting ${option('scoring')} to balancedAccuracy.`;
    doubts.push(
      `Fewer than one in five rows of ${names} are recognised.` +
        (options.scoring === 'accuracy' && areOutweighed ? advice : ''),
    );
  }
  return doubts;
}

function firstLines(header: string[], rows: unknown[][], most: number, field: string): string {
  const more = rows.length > most ? `\n… and ${rows.length - most} more in ${field}` : '';
  return formatTable(header, rows.slice(0, most)) + more;
}

function tablesOf({ classes, confusion, perClass, importance, words }: Figures): string[] {
  if (!confusion) return [];
  const names = classes.map(printable);
  const isNarrow = names.length <= MOST_CLASSES_CROSSED;
  // Long names would not fit above the columns, which then go by numbers.
  const areNumbered = names.join().length > 50;
  const header = areNumbered ? names.map((_, k) => `(${k + 1})`) : names;
  const crossed = names.map((name, k) => [
    areNumbered ? `${name} ${header[k]}` : name,
    ...confusion.matrix.getRow(k),
  ]);
  const figures = perClass.map(({ precision, recall, count }, k) => [
    names[k],
    ...[precision, recall].map(formatScore),
    count,
  ]);
  const falls = importance.map((one) => [printable(one.feature), formatScore(one.importance)]);
  return [
    ...(isNarrow ? [formatTable(['true \\ predicted', ...header], crossed)] : []),
    firstLines(['class', 'precision', 'recall', 'rows'], figures, 3 * MOST_LINES, 'perClass'),
    firstLines(['column', 'importance'], falls, MOST_LINES, 'importance'),
    ...(words.length > 0
      ? [
          words
            .slice(0, MOST_LINES)
            .map(
              (one) => `Words for ${printable(one.label)}: ${one.words.map(printable).join(' ')}`,
            )
            .join('\n'),
        ]
      : []),
  ];
}

export function summarise(result: Figures): string {
  const { estimate, interval, test, features, classes, options } = result;
  const ending = result.status === 'aborted' ? 'aborted after' : 'in';
  const [low, high] = interval?.map(formatScore) ?? [];
  const head = [
    `Classifier of ${quote(result.label)}: ${formatCount(result.nObjects)} rows, ` +
      `${formatCount(features.length)} column${features.length > 1 ? 's' : ''}, ` +
      `${classes.length} classes, ${ending} ${formatSeconds(result.totalTime)}`,
    estimate === null
      ? 'No estimate was reached.'
      : `Estimated ${options.scoring} ${formatScore(estimate)} (95% interval ${low} to ${high})`,
    `Baseline ${formatScore(result.baseline)}, from ${isLoss(options.scoring) ? "the classes' shares alone" : `always naming ${quote(largestClass(result))}`}`,
    ...(result.cost
      ? [
          `Cost for each row ${formatScore(result.cost.estimate)}, against ${formatScore(result.cost.baseline)} for the best single answer`,
        ]
      : []),
    ...(test
      ? [`Test ${options.scoring} ${formatScore(test.score)}, on ${formatCount(test.rows)} rows`]
      : []),
    ...(result.bestParams ? [`Model: ${describeModel(result)}`] : []),
  ];
  const remarks = [
    ...result.notes.map((note) => `Note: ${note}`),
    ...result.warnings.map((warning) => `Warning: ${warning}`),
  ];
  return [head.join('\n'), ...tablesOf(result), remarks.join('\n')].join('\n\n').trimEnd();
}
