import { indices } from '../../base/order';
import { render } from './renderer';

export type Spec = Record<string, unknown>;

/** A Vega-Lite specification. `toSVG` draws it as it stands, with any changes made to it. */
export type Chart = Spec & { toSVG(): Promise<string> };

/** Okabe and Ito's colours for every kind of colour vision, less the yellow that fades on white. */
export const COLOURS = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#cc79a7',
  '#e69f00',
  '#56b4e9',
  '#333333',
];
export const INK = '#222222';
const MAX_NAME_LENGTH = 28;

const THEME = {
  font: 'Helvetica, Arial, sans-serif',
  view: { stroke: '#cccccc' },
  title: {
    anchor: 'start',
    fontSize: 14,
    subtitleFontSize: 12,
    subtitleColor: '#555555',
    subtitlePadding: 5,
    offset: 12,
  },
  axis: {
    labelFontSize: 11,
    titleFontSize: 12,
    titleFontWeight: 400,
    gridColor: '#ececec',
    labelLimit: 0,
  },
  legend: {
    labelFontSize: 11,
    titleFontSize: 12,
    titleFontWeight: 400,
    labelLimit: 0,
    titleLimit: 0,
  },
  header: { labelFontSize: 12, labelPadding: 4 },
};

function toSVG(this: Spec): Promise<string> {
  return render(this);
}

export function toChart(spec: Spec): Chart {
  const chart = {
    $schema: 'https://vega.github.io/schema/vega-lite/v6.json',
    background: 'white',
    padding: 12,
    ...spec,
    config: structuredClone(THEME),
  };
  return Object.defineProperty(chart, 'toSVG', { value: toSVG }) as unknown as Chart;
}

/** A name cut to a length that a plot has room for, with nothing in it that XML forbids. */
export function shorten(name: unknown, length = MAX_NAME_LENGTH): string {
  const letters = [...String(name).replace(/[\p{Cc}\p{Cs}\u2028\u2029\ufffe\uffff]/gu, ' ')];
  if (letters.length <= length) return letters.join('');
  // Long names tend to differ at their ends.
  return `${letters.slice(0, length - 9).join('')}…${letters.slice(-8).join('')}`;
}

/**
 * Labels an axis or a legend whose values are 0, `step`, 2 `step` and so on. Vega looks values and
 * string literals up in plain objects, so a name such as "constructor" must never be either.
 */
export function labelledBy(names: readonly string[], step = 1): { labelExpr: string } {
  const joined = JSON.stringify(`${names.join('\n')}\n`);
  return { labelExpr: `split(${joined}, '\\n')[datum.value / ${step}]` };
}

/** At most `most` of the items, evenly spread. */
export function thinned<T>(items: readonly T[], most: number): T[] {
  const step = Math.ceil(items.length / most);
  return items.filter((_, i) => i % step === 0);
}

export function extent(values: readonly number[]): [number, number] {
  return [
    values.reduce((low, value) => Math.min(low, value), Infinity),
    values.reduce((high, value) => Math.max(high, value), -Infinity),
  ];
}

/** Colours lines by the field `series`, an index into `names`. */
export function seriesColour(title: string, names: readonly string[]): Spec {
  const scheme = { name: 'viridis', extent: [0, 0.85] };
  const colours = names.length > COLOURS.length ? { scheme } : { range: COLOURS };
  return {
    field: 'series',
    type: 'ordinal',
    scale: { domain: indices(names.length), ...colours },
    legend:
      names.length > 1
        ? {
            title,
            symbolOpacity: 1,
            symbolType: 'circle',
            values: thinned(indices(names.length), 20),
            ...labelledBy(names),
          }
        : null,
  };
}

/** A layer that rings the datum whose `isBest` is true. */
export const BEST_RING = {
  transform: [{ filter: 'datum.isBest' }],
  mark: { type: 'point', size: 220, stroke: INK, strokeWidth: 2, opacity: 1 },
};

/** Stands in for a plot that has nothing to show. */
export function emptyPanel(title: string, reason: string): Spec {
  return {
    title,
    width: 420,
    height: 60,
    data: { values: [{}] },
    mark: { type: 'text', text: reason, fontSize: 12 },
  };
}
