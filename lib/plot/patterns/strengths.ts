import { indices } from '../../base/order';
import type { PatternsResult } from '../../patterns';
import { extent, INK, type Spec } from '../drawing/chart';
import { colourOf } from './panels';

/** Stretches of the axis: each keeps its lowest and highest sample, or gives one mean. */
const STRETCHES = { samples: 500, means: 50 };
/** A pause of this share of the axis, and of this many usual steps, breaks the lines. */
const PAUSE = { share: 0.04, steps: 10 };

interface Point {
  x: number;
  strength: number;
  /** Counts the pauses before it. */
  part: number;
}

type Series = Pick<PatternsResult, 'dates' | 'contributions' | 'events'>;

/** The largest events, which get a tick each. */
const MOST_TICKS = 50;

/** Whether the dates tell the rows apart well enough to be an axis. */
export function hasDates({ dates }: Series): boolean {
  const known = (dates ?? []).filter(Number.isFinite);
  return dates !== null && 2 * known.length > dates.length && new Set(known).size > 2;
}

function pointsOf(result: Series, source: number): Point[] {
  const { contributions } = result;
  const dates = hasDates(result) ? result.dates : null;
  const points = indices(contributions.rows)
    .map((row) => ({
      x: dates?.[row] ?? row + 1,
      strength: contributions.get(row, source),
      part: 0,
    }))
    .filter(({ x, strength }) => Number.isFinite(x + strength))
    .sort((a, b) => a.x - b.x);
  const span = (points.at(-1)?.x ?? 0) - (points[0]?.x ?? 0);
  const pause = span * Math.max(PAUSE.share, PAUSE.steps / new Set(points.map(({ x }) => x)).size);
  for (let i = 1; i < points.length; i++) {
    points[i].part = points[i - 1].part + Number(points[i].x - points[i - 1].x > pause);
  }
  return points;
}

function inStretches(points: Point[], count: number): Point[][] {
  const [first, last] = extent(points.map(({ x }) => x));
  const stretches = new Map<string, Point[]>();
  for (const point of points) {
    const key = `${point.part} ${Math.min(count - 1, Math.floor((count * (point.x - first)) / (last - first)))}`;
    if (!stretches.get(key)?.push(point)) stretches.set(key, [point]);
  }
  return [...stretches.values()];
}

function extremesOf(stretch: Point[]): Point[] {
  const ends = extent(stretch.map(({ strength }) => strength));
  const places = ends.map((end) => stretch.findIndex(({ strength }) => strength === end));
  return stretch.filter((_, place) => places.includes(place));
}

function meanOf(stretch: Point[]): Point {
  const mean = (field: keyof Point): number =>
    stretch.reduce((sum, point) => sum + point[field] / stretch.length, 0);
  return { x: mean('x'), strength: mean('strength'), part: stretch[0].part };
}

/** Each label stands by itself, since a narrow plot drops every other one. */
function dateFormatFor(points: Point[]): string {
  const [first, last] = extent(points.map(({ x }) => x));
  const days = (last - first) / 86_400_000;
  if (days > 4 * 365) return '%Y';
  if (days > 110) return '%b %Y';
  return days > 6 ? '%-d %b %Y' : '%-d %b %H:%M';
}

export const aboutStrengths = ({ signed, events }: Series & { signed?: boolean }): string[] => [
  signed ? 'The root mean square of each is 1.' : 'The average of each source is 1.',
  'Thin: the samples. Thick: their local mean.',
  ...(events.length > 0
    ? [
        `Ticks at the top: the ${events.length > MOST_TICKS ? `${MOST_TICKS} largest ` : ''}one-off events.`,
      ]
    : []),
];

/** One source's strength by date, or else by row. */
export function strengthPanel(result: Series, source: number, width: number, title: Spec): Spec {
  const ticks = result.events
    .slice(0, MOST_TICKS)
    .map(({ row }) => ({ x: hasDates(result) ? result.dates?.[row] : row + 1 }))
    .filter(({ x }) => Number.isFinite(x));
  const points = pointsOf(result, source);
  const y = {
    field: 'strength',
    type: 'quantitative',
    axis: { title: null, tickCount: 3, minExtent: 24 },
  };
  const line = (values: Point[], style: Spec): Spec => ({
    data: { values },
    encoding: { y, detail: { field: 'part' } },
    mark: { type: 'line', color: colourOf(source), strokeJoin: 'round', ...style },
  });
  const means = Math.min(STRETCHES.means, Math.ceil(points.length / 5));
  const x = hasDates(result)
    ? {
        type: 'temporal',
        scale: { type: 'utc' },
        axis: { title: null, tickCount: 7, format: dateFormatFor(points) },
      }
    : {
        type: 'quantitative',
        scale: { nice: false, zero: false },
        axis: { title: 'row', tickCount: 6, tickMinStep: 1 },
      };
  return {
    title,
    width,
    height: 80,
    encoding: {
      x: { field: 'x', ...x },
    },
    layer: [
      line(inStretches(points, STRETCHES.samples).flatMap(extremesOf), {
        strokeWidth: 0.8,
        opacity: 0.5,
      }),
      line(inStretches(points, means).map(meanOf), { strokeWidth: 2 }),
      { data: { values: ticks }, mark: { type: 'rule', color: INK, y: 0, y2: 6 } },
    ],
  };
}
