import { indices } from '../../base/order';
import type { PatternsResult } from '../../patterns';
import { markersOf } from '../../patterns/result/answer';
import { columnLabel } from '../../patterns/wording';
import { INK, labelledBy, shorten, type Spec } from '../drawing/chart';
import { colourOf, headingOf, standingOf } from './panels';

const MAX_COLUMNS = 40;
/** In pixels. */
const LETTER_WIDTH = 7;

/** All columns that take part or, of too many, every source's markers and those that load most. */
function columnsToDraw(result: PatternsResult): number[] {
  const { profiles, scales, rank } = result;
  // A small source loads little even on its markers.
  const markers = new Set(indices(rank).flatMap((source) => markersOf(result, source)));
  const sizes = scales.map((scale, j) => Math.max(...profiles.getColumn(j).map(Math.abs)) / scale);
  return indices(sizes.length)
    .filter((j) => sizes[j] > 0)
    .sort((a, b) => Number(markers.has(b)) - Number(markers.has(a)) || sizes[b] - sizes[a])
    .slice(0, Math.max(MAX_COLUMNS, markers.size))
    .sort((a, b) => a - b);
}

/** What the bars mean. */
export function aboutProfiles(result: PatternsResult): string[] {
  const [drawn, all] = [columnsToDraw(result).length, result.profiles.columns];
  return [
    result.signed
      ? 'Bars: the loading of each variable, over its scale.'
      : "Bars: how much of each variable's average the source supplies.",
    'Dark bars: the variables that mark it.',
    ...(result.intervals ? ['Lines: from 5% to 95% over the resamples.'] : []),
    ...(drawn < all ? [`The ${drawn} of ${all} variables that matter most are shown.`] : []),
  ];
}

/** An axis with a name for each value of `x`. */
export function namesAxis(names: readonly string[], width: number): Spec {
  const labels = names.map((name) => shorten(name, 20));
  const isCrowded = labels.some((label) => LETTER_WIDTH * label.length > width / labels.length);
  const slant = isCrowded ? { labelAngle: -45, labelAlign: 'right' } : { labelAngle: 0 };
  const values = indices(labels.length);
  return {
    field: 'x',
    type: 'ordinal',
    scale: { domain: values },
    axis: { title: null, values, labelOverlap: false, ...slant, ...labelledBy(labels) },
  };
}

/** One source's profile, on a scale that lets variables in unlike units stand side by side. */
export function profilePanel(result: PatternsResult, source: number, width: number): Spec {
  const { profiles, intervals, signed, scales } = result;
  const columns = columnsToDraw(result);
  const markers = markersOf(result, source);
  const values = columns.map((column, x) => {
    const whole = signed ? scales[column] : profiles.getColumn(column).reduce((a, b) => a + b);
    const [value, low, high] = [profiles, intervals?.lower, intervals?.upper].map((matrix) => {
      const height = (matrix ?? profiles).get(source, column) / whole;
      return signed ? height : Math.min(1, height);
    });
    return { x, value, low, high, isMarker: markers.includes(column) };
  });

  const y = (field: string): Spec => ({
    field,
    type: 'quantitative',
    ...(!signed && { scale: { domain: [0, 1] } }),
    axis: { title: null, tickCount: 2, format: signed ? '.2~g' : '.0%' },
  });
  const opacity = { expr: 'datum.isMarker ? 1 : 0.5' };
  return {
    title: headingOf(result, source, standingOf(result, source)),
    data: { values },
    width,
    height: 80,
    encoding: {
      x: namesAxis(
        columns.map((column) => columnLabel(result, column)),
        width,
      ),
    },
    layer: [
      { mark: { type: 'bar', color: colourOf(source), opacity }, encoding: { y: y('value') } },
      { mark: { type: 'rule', color: INK }, encoding: { y: y('low'), y2: { field: 'high' } } },
    ],
  };
}
