import type { Matrix } from 'ml-matrix';
import { invalidOption } from '../../base/errors';
import { formatCount } from '../../base/format';
import { indices } from '../../base/order';
import { listOf, nullable, text } from '../../input/checks';
import { readOptions } from '../../input/options';
import {
  COLOURS,
  emptyPanel,
  labelledBy,
  shorten,
  thinned,
  toChart,
  type Chart,
  type Spec,
} from '../drawing/chart';
import { isFit, wrongKind, type Names, type PlottedFit } from '../inputs';

const WIDTH = 680;
const MAX = { singularValues: 40, patterns: 6, namedColumns: 50, loadings: 2000, events: 1000 };

export const namesSchema = {
  columnNames: nullable(listOf(text)),
  rowNames: nullable(listOf(text)),
};

export interface RareEvent {
  row: number;
  column: number;
  value: number;
}

/** The largest entries of S that count as not zero, largest first, and how many there are. */
export function rareEvents({ S, sparsity }: PlottedFit, most: number): [RareEvent[], number] {
  const total = Math.round((1 - sparsity) * S.rows * S.columns);
  const wanted = Math.min(most, total);
  let events: RareEvent[] = [];
  let floor = 0;
  const prune = (): RareEvent[] =>
    events.sort((a, b) => Math.abs(b.value) - Math.abs(a.value)).slice(0, wanted);
  for (let row = 0; row < S.rows && wanted > 0; row++) {
    for (let column = 0; column < S.columns; column++) {
      const value = S.get(row, column);
      if (Math.abs(value) <= floor || events.push({ row, column, value }) < 4 * wanted) continue;
      events = prune();
      floor = Math.abs(events[wanted - 1].value);
    }
  }
  return [prune(), total];
}

const heading = (title: string, subtitle?: string): Spec => ({
  text: title,
  subtitle,
  fontSize: 13,
  frame: 'group',
  offset: 6,
});

/** An axis of rows or columns that names up to `most` of them; positions count from 1. */
function namedAxis(
  field: string,
  count: number,
  names: Names['rowNames'],
  most: number,
  axis: Spec = {},
): Spec {
  const values = thinned(indices(count), most);
  const labels = values.map((at) => shorten(names?.[at] ?? at + 1, 20));
  const { labelExpr } = labelledBy(labels, values[1]);
  return {
    field,
    type: 'quantitative',
    scale: { domain: [-0.7, count - 0.3], nice: false, zero: false },
    axis: {
      title: names ? null : field,
      values,
      labelExpr,
      labelOverlap: false,
      labelFlush: false,
      ...axis,
    },
  };
}

const slant = (names: Names['rowNames'], room: number): Spec =>
  names?.some((name) => name.length * 7 > room) ? { labelAngle: -45, labelAlign: 'right' } : {};

function singularValuePanel({ singularValues, rank }: PlottedFit): Spec {
  const shown = singularValues.slice(0, Math.min(rank, MAX.singularValues));
  return {
    title: heading(
      'Singular values of L',
      shown.length < rank ? `The first ${shown.length} of ${rank}` : undefined,
    ),
    data: { values: shown.map((value, i) => ({ pattern: i + 1, value })) },
    width: Math.min(WIDTH, Math.max(48 * shown.length, 140)),
    height: 120,
    mark: { type: 'bar', color: COLOURS[0], width: { band: 0.7 } },
    encoding: {
      x: { field: 'pattern', type: 'ordinal', axis: { labelAngle: 0 } },
      y: {
        field: 'value',
        type: 'quantitative',
        axis: { title: 'singular value', tickCount: 4, format: '.4~g' },
      },
    },
  };
}

function loadingPanel({ loadings, singularValues }: PlottedFit, names: Names['columnNames']): Spec {
  const patterns = indices(Math.min(loadings.columns, MAX.patterns));
  const total = singularValues.reduce((sum, value) => sum + value ** 2, 0);
  const captions = patterns.map(
    (i) =>
      `Pattern ${i + 1}: ${((100 * singularValues[i] ** 2) / total).toFixed(1)}% of L’s sum of squares`,
  );
  const values = thinned(indices(loadings.rows), MAX.loadings).flatMap((column) =>
    patterns.map((pattern) => ({ column, pattern, loading: loadings.get(column, pattern) })),
  );
  const named = loadings.rows > MAX.namedColumns ? 25 : MAX.namedColumns;
  const size = Math.min(Math.max((0.7 * WIDTH) / loadings.rows, 0.5), 40);
  return {
    title: heading(
      'Loadings',
      patterns.length < loadings.columns
        ? `The first ${patterns.length} of ${loadings.columns} patterns`
        : undefined,
    ),
    data: { values },
    facet: {
      field: 'pattern',
      type: 'ordinal',
      header: { title: null, labelAnchor: 'start', ...labelledBy(captions) },
    },
    columns: 1,
    spacing: 8,
    spec: {
      width: WIDTH,
      height: 70,
      mark: {
        type: 'bar',
        size,
        orient: 'vertical',
        color: { expr: `datum.loading < 0 ? '${COLOURS[1]}' : '${COLOURS[0]}'` },
      },
      encoding: {
        x: namedAxis(
          'column',
          loadings.rows,
          names,
          named,
          slant(names, WIDTH / Math.min(loadings.rows, named)),
        ),
        y: { field: 'loading', type: 'quantitative', stack: null, axis: { tickCount: 3 } },
      },
    },
  };
}

function eventPanel(fit: PlottedFit, { rowNames, columnNames }: Names): Spec {
  const [events, total] = rareEvents(fit, MAX.events);
  if (events.length === 0) return emptyPanel('Rare events in S', 'There are none: S is zero.');
  const { rows, columns } = fit.S;
  const share = events.length < total ? `The ${formatCount(events.length)} largest of its` : 'All';
  const y = namedAxis(
    'column',
    columns,
    columnNames,
    columns > MAX.namedColumns ? 25 : MAX.namedColumns,
  );
  const x = namedAxis('row', rows, rowNames, 8, slant(rowNames, WIDTH / 8));
  return {
    title: heading('Rare events in S', `${share} ${formatCount(total)} non-zero entries`),
    data: {
      values: events.map((event) => ({
        ...event,
        size: Math.abs(event.value),
        sign: event.value > 0 ? 'above L' : 'below L',
      })),
    },
    width: WIDTH,
    height: Math.min(Math.max(15 * columns, 160), 15 * MAX.namedColumns),
    mark: { type: 'circle', opacity: 0.6 },
    encoding: {
      x: { ...x, scale: { ...(x.scale as Spec), padding: 8 } },
      y: { ...y, scale: { ...(y.scale as Spec), reverse: true } },
      size: {
        field: 'size',
        type: 'quantitative',
        scale: { range: [6, 260] },
        legend: { tickCount: 4, format: '.4~g', symbolFillColor: '#777777' },
      },
      color: {
        field: 'sign',
        type: 'nominal',
        title: null,
        scale: { domain: ['above L', 'below L'], range: COLOURS },
      },
    },
  };
}

function checkLength(names: Names, key: keyof Names, matrix: Matrix): void {
  const [given, needed] = [names[key]?.length, key === 'rowNames' ? matrix.rows : matrix.columns];
  if (given === undefined || given === needed) return;
  throw invalidOption(`${key} must have ${needed} names, but it has ${given}`);
}

/** One PCP fit: L's singular values and loadings, and the rare events in S. */
export function plotPcp(result: PlottedFit, options?: Names): Chart {
  if (!isFit(result)) throw wrongKind('result', 'the result of one PCP fit', result);
  const names = readOptions(options, namesSchema);
  checkLength(names, 'rowNames', result.S);
  checkLength(names, 'columnNames', result.S);
  const patterns =
    result.rank > 0
      ? [singularValuePanel(result), loadingPanel(result, names.columnNames)]
      : [emptyPanel('Patterns in L', 'There are none: L is zero.')];
  const resolve = { legend: { color: 'independent', size: 'independent' } };
  return toChart({ vconcat: [...patterns, eventPanel(result, names)], spacing: 26, resolve });
}
