import { formatNumber, formatValue } from '../../base/format';
import { isRecord } from '../../base/guards';
import { inPanels, levelAxis, Levels, lineAxis, varyingNames, type Setting } from '../drawing/axes';
import {
  BEST_RING,
  emptyPanel,
  extent,
  INK,
  seriesColour,
  toChart,
  type Chart,
  type Spec,
} from '../drawing/chart';
import { isSearch, wrongKind, type PlottedSearch } from '../inputs';
import { errorOf, finite, paramsOf, ranked, tableOf } from './search-table';

const TITLES = { error: 'relative error', rank: 'rank of L', sparsity: 'sparsity of S' };
const MAX_LABELLED_SIDE = 20;

type Figure = keyof typeof TITLES;
type Entry = Record<Figure, number | null> & {
  params: Setting;
  isBest: boolean;
  isDropped: boolean;
};

function readEntries(input: PlottedSearch | readonly object[]): Entry[] {
  const table: unknown = isSearch(input) ? tableOf(input) : input;
  const isSummary = (row: unknown): boolean =>
    isRecord(row) && ('relErr' in row || 'value' in row) && !('run' in row) && !('runError' in row);
  if (!Array.isArray(table) || !table.every(isSummary)) {
    throw wrongKind('result', "a PCP search's result, or its summaryStats or formatted", input);
  }
  return ranked(table, isSearch(input) ? input.best : undefined).map((row, place) => ({
    params: paramsOf(row),
    error: errorOf(row),
    rank: finite(row.lRank),
    sparsity: finite(row.sSparsity),
    isBest: place === 0 && errorOf(row) !== null && row.dropped !== true,
    isDropped: row.dropped === true,
  }));
}

/** One fit that diverged must not flatten all the others. */
function errorCeiling(entries: Entry[]): number {
  const [least] = extent(entries.flatMap(({ error }) => error ?? []));
  return Math.max(1.2, 2 * least);
}

function lines(entries: Entry[], figures: Figure[], along: string[], others: string[]): Spec {
  const settings = entries.map(({ params }) => params);
  const series = new Levels(settings, others);
  const { x, place } = lineAxis(new Levels(settings, along));
  const values = entries.map(({ params, ...rest }) => ({
    ...rest,
    x: place(params),
    series: series.indexOf(params),
  }));
  const color = seriesColour(series.title, series.labels());
  const panel = (figure: Figure, i: number): Spec => ({
    width: 520,
    height: i === 0 ? 230 : 110,
    transform: [{ filter: `isValid(datum.${figure})` }],
    encoding: {
      x: i < figures.length - 1 ? { ...x, axis: { ...(x.axis as Spec), title: null } } : x,
      y: {
        field: figure,
        type: 'quantitative',
        scale: { zero: false, nice: false, padding: 12 },
        axis: {
          title: TITLES[figure],
          minExtent: 40,
          tickCount: i === 0 ? 6 : 4,
          ...(figure === 'rank' && { tickMinStep: 1 }),
          ...(figure === 'sparsity' && { format: '.1~%' }),
        },
      },
    },
    layer: [
      { mark: { type: 'line', strokeWidth: 1.5 }, encoding: { color } },
      { mark: { type: 'circle', size: 30, opacity: 1 }, encoding: { color } },
      BEST_RING,
    ],
  });
  return { data: { values }, vconcat: figures.map(panel), spacing: 10 };
}

function cellText({ error, rank, sparsity }: Entry): string {
  if (rank === null || sparsity === null) return error === null ? '' : formatNumber(error);
  const shape = `${Number(rank.toFixed(1))} | ${Math.floor(100 * sparsity)}%`;
  return error === null
    ? shape
    : `${error < 1e-3 ? error.toExponential(1) : error.toPrecision(3)}\n${shape}`;
}

function heatMap(
  entries: Entry[],
  drawn: Entry[],
  figures: Figure[],
  names: string[],
): [Spec, string[]] {
  const settings = entries.map(({ params }) => params);
  const byCount = names
    .map((name) => new Levels(settings, [name]))
    .sort((a, b) => b.count - a.count);
  const [across, down] = byCount;
  const panels = new Levels(
    settings,
    byCount.slice(2).flatMap((levels) => levels.names),
  );
  const values = drawn.map(({ params, ...rest }, i) => ({
    ...rest,
    x: across.indexOf(params),
    y: down.indexOf(params),
    panel: panels.indexOf(params),
    text: cellText(entries[i]),
  }));
  const isLabelled = across.count <= MAX_LABELLED_SIDE;
  const width = isLabelled ? Math.max(54 * across.count, 300) : 620;
  const height = isLabelled ? Math.max(34 * down.count, 170) : 260;
  const y = levelAxis('y', down, { labelOverlap: true });
  const encoding = {
    x: levelAxis('x', across, isLabelled ? {} : { labelAngle: -45 }),
    y: { ...y, scale: { ...(y.scale as Spec), reverse: true } },
  };

  const map = (figure: Figure): ReturnType<typeof inPanels> => {
    const [low, high] = extent(drawn.flatMap((entry) => entry[figure] ?? []));
    const isTried = [{ filter: `isValid(datum.${figure})` }];
    const isLog = figure === 'error' && low > 0 && high > 10 * low;
    const scale = {
      type: isLog ? 'log' : 'linear',
      scheme: 'viridis',
      reverse: figure === 'error',
      nice: false,
      zero: false,
    };
    const isDark = `datum.${figure} ${figure === 'error' ? '>' : '<'} ${isLog ? Math.sqrt(low * high) : (low + high) / 2}`;
    const text = {
      transform: isTried,
      mark: {
        type: 'text',
        fontSize: 10.5,
        lineBreak: '\n',
        dy: figures.length > 2 ? -6 : 0,
        color: { expr: `${isDark} ? 'white' : 'black'` },
      },
      encoding: { text: { field: 'text' } },
    };
    const layer = [
      {
        transform: isTried,
        mark: 'rect',
        encoding: {
          color: {
            field: figure,
            type: 'quantitative',
            title: TITLES[figure],
            scale,
            legend: { format: figure === 'sparsity' ? '.1~%' : '.3~g' },
          },
        },
      },
      ...(isLabelled ? [text] : []),
      {
        transform: BEST_RING.transform,
        mark: { type: 'rect', filled: false, stroke: INK, strokeWidth: 3 },
      },
    ];
    return inPanels(
      panels,
      values,
      { width, height, encoding, layer },
      Math.max(1, Math.floor(900 / width)),
    );
  };
  const maps = (isLabelled ? figures.slice(0, 1) : figures).map(map);
  const key = figures.map((figure) => TITLES[figure]).join(', ');
  const blanks = drawn.some((entry) => entry[figures[0]] === null)
    ? ' Blank: not tried, or failed.'
    : '';
  const remarks = [
    `${isLabelled ? `In each cell: ${key}.` : ''}${blanks}`.trim(),
    ...maps[0].remarks,
  ];
  if (maps.length === 1) return [maps[0].view, remarks];
  return [
    { vconcat: maps.map(({ view }) => view), resolve: { scale: { color: 'independent' } } },
    remarks,
  ];
}

/** A PCP search: a heat map over two parameters, or lines over the rank or a single parameter. */
export function printGs(result: PlottedSearch | readonly object[]): Chart {
  const entries = readEntries(result);
  const figures = (['error', 'rank', 'sparsity'] as const).filter((figure) =>
    entries.some((entry) => entry[figure] !== null),
  );
  const text = figures[0] === 'error' ? 'Error on the hidden entries' : 'Rank and sparsity';
  if (figures.length === 0) return toChart(emptyPanel('PCP search', 'No setting has finished.'));

  const ceiling = errorCeiling(entries);
  const drawn = entries.map((entry) => ({
    ...entry,
    error: entry.error && Math.min(entry.error, ceiling),
  }));
  const varying = varyingNames(entries.map(({ params }) => params));
  const names = varying.length > 0 ? varying : Object.keys(entries[0].params).slice(0, 1);
  const along = names.includes('r') ? ['r'] : names;
  const isMap = along.length > 1;
  const [view, remarks] = isMap
    ? heatMap(entries, drawn, figures, names)
    : [
        lines(
          drawn,
          figures,
          along,
          names.filter((name) => !along.includes(name)),
        ),
        [],
      ];

  const [{ params, error, isBest }] = entries;
  const where = names.map((name) => `${name} = ${formatValue(params[name])}`).join(', ');
  const subtitle = [
    isBest &&
      `${isMap ? 'Framed' : 'Ringed'}: the best, ${formatValue(error)}${where && ` at ${where}`}.`,
    ...remarks,
    entries.some(({ isDropped }) => isDropped) &&
      'Settings that lost the race are shown by the runs that they had.',
    entries.some((entry) => (entry.error ?? 0) > ceiling) &&
      `Errors above ${formatNumber(ceiling)} are drawn as that.`,
  ].filter(Boolean);
  return toChart({ title: { text, subtitle }, ...view });
}
