// The parts of a classifier's report that are about putting it to work.
import { formatValue } from '../../base/format';
import { rarestOf } from '../../classify/goal';
import { formatScore } from '../../classify/summary';
import type { Figures } from '../../classify/summary';
import { shorten } from '../drawing/chart';
import { bullets, figure, paragraph, section, table } from '../page/html';
import { plotCalibration } from './charts';

const inPercent = (share: number): string => `${(100 * share).toFixed(share < 0.1 ? 1 : 0)}%`;
const named = (label: unknown): string => `“${shorten(label, 40)}”`;

export function aboutDirections({ directions, words }: Figures): string {
  const pushes = directions.map(({ column, from, to, towards, rise }) => {
    const change =
      typeof from === 'number'
        ? `A higher ${named(column)}, ${formatValue(to)} in place of ${formatValue(from)},`
        : `${named(column)} of ${named(to)} in place of ${named(from)}`;
    return `${change} makes ${named(towards)} likelier by ${(100 * rise).toFixed(rise < 0.1 ? 1 : 0)} points.`;
  });
  const telling = words.map(
    (one) =>
      `In ${named(one.column)}, these words speak for ${named(one.label)}: ${one.words.join(', ')}.`,
  );
  const caveat =
    pushes.length > 0
      ? paragraph(
          'This is how the model answers, on average, when one column changes alone. It need not be a cause.',
        )
      : '';
  return section('Which way they push', bullets([...pushes, ...telling]), caveat);
}

export async function aboutDecisions(result: Figures): Promise<string[]> {
  const { thresholds, calibration, classes, classCounts, cost } = result;
  const rare = named(classes[rarestOf(classCounts)]);
  const rows = thresholds.map((one) => [
    one.threshold,
    ...[one.flagged, one.recall].map(inPercent),
    one.flagged > 0 ? inPercent(one.precision) : '-',
    formatScore(one.cost),
  ]);
  const total = calibration.reduce((sum, bin) => sum + bin.rows, 0);
  const miss = calibration.reduce(
    (sum, bin) => sum + (bin.rows * Math.abs(bin.predicted - bin.observed)) / total,
    0,
  );
  return [
    rows.length === 0
      ? ''
      : section(
          'What each threshold catches and costs',
          paragraph(
            `If a row is called ${rare} from this probability on. The cost is for each row, ${cost ? 'by the costs that were given' : 'with every mistake costing 1'}.`,
          ),
          table(
            ['threshold', 'rows flagged', `${rare} caught`, 'flags that are right', 'cost'],
            rows,
          ),
        ),
    calibration.length < 2
      ? ''
      : section(
          'Can the probabilities be trusted?',
          paragraph(
            `Held-out rows, in ${calibration.length} groups by their probability of ${classes.length === 2 ? rare : 'the likeliest class'}. ` +
              `On the dashed line, what was predicted is what happened. The groups miss it by ${(100 * miss).toFixed(1)} points on average, some of which is chance.`,
          ),
          await figure(plotCalibration(result), 'calibration'),
        ),
  ];
}
