import { indices } from '../../base/order';
import type { PatternsResult } from '../../patterns';
import { threeDigits } from '../../patterns/result/answer';
import { columnLabel, rowLabel } from '../../patterns/wording';
import { labelledBy, shorten, type Spec } from '../drawing/chart';

const MAX_EVENTS = 8;
const BAR = { height: 17, colour: '#777' };

/** The sizes of the largest events, each with its column, its row and its figures. */
export function eventPanel(result: PatternsResult, width: number): Spec {
  const events = result.events.slice(0, MAX_EVENTS);
  const labels = events.map(({ row, column }) =>
    shorten(`${columnLabel(result, column)}, ${rowLabel(result, row)}`, 32),
  );
  const values = events.map(({ size, observed, expected }, y) => ({
    y,
    size,
    figures: `${threeDigits(observed)}, where ${threeDigits(expected)} was expected`,
  }));
  const axis = { title: null, values: indices(labels.length), ...labelledBy(labels) };
  return {
    title: { text: 'The largest one-off events', fontSize: 13, frame: 'group', offset: 5 },
    data: { values },
    width,
    height: BAR.height * values.length,
    encoding: {
      y: { field: 'y', type: 'ordinal', axis },
      x: { field: 'size', type: 'quantitative', title: 'standard deviations of the noise' },
    },
    layer: [
      { mark: { type: 'bar', color: BAR.colour } },
      { mark: { type: 'text', align: 'left', dx: 5 }, encoding: { text: { field: 'figures' } } },
    ],
  };
}
