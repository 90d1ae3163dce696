import { indices } from '../../base/order';
import { isLoss } from '../../classify/goal';
import { formatScore, type Figures } from '../../classify/summary';
import {
  COLOURS,
  INK,
  labelledBy,
  shorten,
  toChart,
  type Chart,
  type Spec,
} from '../drawing/chart';

const MAX_COLUMNS = 20;
/** Beyond this, the cells of a confusion matrix have no room for their counts. */
const MAX_COUNTED_CLASSES = 14;
const GREY = '#999999';

/** The estimate with its interval, beside the baseline, on the scorer's whole scale. */
export function plotEstimate(result: Figures, [low, high]: readonly number[]): Chart {
  const { estimate, baseline, test, options } = result;
  const rows = [
    { name: 'this model', score: estimate ?? NaN, low, high, colour: COLOURS[0] },
    ...(test ? [{ name: 'on the test file', score: test.score, colour: COLOURS[5] }] : []),
    { name: 'baseline', score: baseline, colour: GREY },
  ];
  const ends = [low, high, ...rows.map(({ score }) => score)];
  const domain = [Math.min(0, ...ends), Math.max(1, ...ends)];
  const x = {
    type: 'quantitative',
    title: [options.scoring, 'black line: 95% interval'],
    scale: { domain },
    axis: { tickCount: 5 },
  };
  const names = rows.map(({ name, score }) => `${name}  ${formatScore(score)}`);
  return toChart({
    data: { values: rows.map((row, place) => ({ ...row, place })) },
    width: 460,
    height: 32 * rows.length,
    encoding: {
      y: {
        field: 'place',
        type: 'ordinal',
        scale: { paddingInner: 0.3, paddingOuter: 0.2 },
        axis: {
          title: null,
          ticks: false,
          labelPadding: 6,
          labelFontSize: 13,
          ...labelledBy(names),
        },
      },
    },
    layer: [
      {
        mark: 'bar',
        encoding: {
          x: { ...x, field: 'score' },
          color: { field: 'colour', type: 'nominal', scale: null },
        },
      },
      {
        transform: [{ filter: 'datum.place == 0' }],
        mark: { type: 'rule', color: INK, strokeWidth: 3 },
        encoding: { x: { ...x, field: 'low' }, x2: { field: 'high' } },
      },
    ],
  });
}

/** A row for each true class, shaded by where its rows went. */
export function plotConfusion({ classes, matrix }: NonNullable<Figures['confusion']>): Chart {
  const totals = matrix.sum('row');
  const values = indices(classes.length).flatMap((actual) =>
    matrix.getRow(actual).map((count, predicted) => {
      return { actual, predicted, count, share: count / (totals[actual] || 1) };
    }),
  );
  const names = classes.map((label) => shorten(label, 18));
  const hasCounts = classes.length <= MAX_COUNTED_CLASSES;
  const cell = hasCounts ? Math.max(40, Math.min(72, 300 / classes.length)) : 14;
  const labelAngle = hasCounts && names.every((name) => 6.5 * name.length < cell) ? 0 : -45;
  const axis = {
    ticks: false,
    labelPadding: 5,
    values: indices(classes.length),
    ...labelledBy(names),
  };
  const counts = {
    mark: { type: 'text', fontSize: 12 },
    encoding: {
      text: { field: 'count', type: 'quantitative', format: ',d' },
      color: { condition: { test: 'datum.share > 0.55', value: 'white' }, value: INK },
    },
  };
  const shading = {
    field: 'share',
    type: 'quantitative',
    scale: { domain: [0, 1], range: ['#ffffff', COLOURS[0]], interpolate: 'rgb' },
    legend: hasCounts ? null : { title: 'of the true class', format: '%' },
  };
  return toChart({
    data: {
      // Without room for counts there are many cells, and most are empty.
      values: values.filter(
        ({ count, actual, predicted }) => hasCounts || count > 0 || actual === predicted,
      ),
    },
    width: cell * classes.length,
    height: Math.min(cell, 44) * classes.length,
    encoding: {
      x: {
        field: 'predicted',
        type: 'ordinal',
        axis: { ...axis, title: 'predicted class', labelAngle },
      },
      y: { field: 'actual', type: 'ordinal', axis: { ...axis, title: 'true class' } },
    },
    layer: [
      { mark: { type: 'rect', stroke: '#dddddd', strokeWidth: 1 }, encoding: { color: shading } },
      ...(hasCounts ? [counts] : []),
    ],
  });
}

/** The columns whose shuffling costs most. */
export function plotImportance({ importance, importanceScoring }: Figures): Chart {
  const shown = importance.slice(0, MAX_COLUMNS);
  const names = shown.map(({ feature }) => shorten(feature));
  const most = Math.max(0.01, ...shown.map((one) => one.importance));
  const least = Math.min(0, ...shown.map((one) => one.importance));
  return toChart({
    data: { values: shown.map((one, place) => ({ place, fall: one.importance })) },
    width: 420,
    height: 22 * shown.length,
    mark: { type: 'bar', color: COLOURS[0] },
    encoding: {
      x: {
        field: 'fall',
        type: 'quantitative',
        title: `${isLoss(importanceScoring) ? 'rise' : 'fall'} in ${importanceScoring}`,
        scale: { domain: [least, 1.04 * most], nice: false },
        axis: { tickCount: 5 },
      },
      y: {
        field: 'place',
        type: 'ordinal',
        axis: { title: null, ticks: false, labelPadding: 6, ...labelledBy(names) },
      },
    },
  });
}

/** What was predicted against what happened. Sound probabilities lie on the diagonal. */
export function plotCalibration({ calibration }: Figures): Chart {
  const most = Math.min(
    1,
    1.1 * Math.max(...calibration.flatMap(({ predicted, observed }) => [predicted, observed])),
  );
  const axis = (field: string, title: string): Spec => ({
    field,
    type: 'quantitative',
    title,
    scale: { domain: [0, most] },
    axis: { format: '%', tickCount: 5 },
  });
  return toChart({
    width: 280,
    height: 280,
    usermeta: { keepsShape: true },
    encoding: {
      x: axis('predicted', 'probability that was given'),
      y: axis('observed', 'share of rows where it came true'),
    },
    layer: [
      {
        data: { values: [0, most].map((end) => ({ predicted: end, observed: end })) },
        mark: { type: 'line', color: GREY, strokeDash: [4, 4] },
      },
      {
        data: { values: calibration },
        mark: { type: 'line', color: COLOURS[0], point: { color: COLOURS[0], size: 60 } },
      },
    ],
  });
}
