import { invalidData } from '../../base/errors';
import { formatCount } from '../../base/format';
import { isArrayLike } from '../../base/guards';
import { indices } from '../../base/order';
import type { Label } from '../../base/types';
import {
  COLOURS,
  extent,
  INK,
  labelledBy,
  shorten,
  toChart,
  type Chart,
  type Spec,
} from '../drawing/chart';
import {
  isGrid,
  isModel,
  wrongKind,
  type Features,
  type PlottedGrid,
  type PlottedModel,
} from '../inputs';
import { bestPlane, decisionRegions, onPlane, simplexVertices, type Point } from './geometry';

const MAX_POINTS = 4000;
const MAX_NAMED_CLASSES = 20;
const SIDE = 480;
// Six shapes against seven colours give 42 classes a look of their own.
const SHAPES = ['circle', 'square', 'triangle-up', 'diamond', 'cross', 'triangle-down'];

interface Placed {
  coordinates: number[];
  /** An index into the class names. */
  series: number;
}

/** A sequence that fills [0, 1) evenly, in an order that no sorted file shares. */
const scatter = (i: number): number => (i * 0.618033988749895) % 1;

function classEncoding(names: string[]): { color: Spec; shape: Spec } {
  const domain = indices(names.length);
  const legend = {
    title: 'class',
    symbolOpacity: 1,
    symbolSize: 70,
    symbolLimit: 30,
    ...labelledBy(names),
  };
  const by = (range: string[]): Spec => ({
    field: 'series',
    type: 'nominal',
    scale: { domain, range },
    legend,
  });
  return { color: by(COLOURS), shape: by(SHAPES) };
}

function position(field: string, title: string, domain: number[]): Spec {
  const axis = { title, grid: false, tickCount: 6, labelFlush: false };
  return { field, type: 'quantitative', scale: { domain, nice: false, zero: false }, axis };
}

const dots = (count: number): Spec => ({
  type: 'point',
  filled: true,
  size: count > 1000 ? 18 : 32,
  opacity: 0.7,
});

/** With two classes the space is a line, so each class gets a strip along it. */
function lineView(placed: Placed[], names: string[]): Spec {
  const values = placed.map(({ coordinates, series }, i) => ({
    x: coordinates[0],
    y: series + 0.6 * (scatter(i * i) - 0.5),
    series,
  }));
  const [low, high] = extent([-0.5, 0.5, ...values.map(({ x }) => x)]);
  const margin = 0.05 * (high - low);
  const x = position('x', 'simplex coordinate', [low - margin, high + margin]);
  const axis = { title: null, grid: false, values: indices(names.length), ...labelledBy(names) };
  const y = { ...position('y', '', [names.length - 0.5, -0.5]), axis };
  const rule = (at: number[], style: Spec): Spec => ({
    data: { values: at.map((value) => ({ x: value })) },
    mark: { type: 'rule', color: INK, ...style },
    encoding: { x },
  });
  return {
    width: 560,
    height: 90 * Math.min(names.length, 6),
    layer: [
      { data: { values }, mark: dots(values.length), encoding: { x, y, ...classEncoding(names) } },
      rule([0], { strokeWidth: 1.5 }),
      rule([-0.5, 0.5], { strokeDash: [4, 3], opacity: 0.6 }),
    ],
  };
}

/** A frame around the points with one scale for both axes, so that distances stay true. */
function frameAround(points: Point[]): {
  xs: number[];
  ys: number[];
  width: number;
  height: number;
} {
  const extents = [0, 1].map((axis) => extent(points.map((point) => point[axis])));
  const longest = 1.14 * Math.max(...extents.map(([low, high]) => high - low)) || 1;
  const [xs, ys] = extents.map(([low, high]) => {
    const half = Math.max(1.14 * (high - low), 0.6 * longest) / 2;
    return [(low + high) / 2 - half, (low + high) / 2 + half];
  });
  const pixels = ([low, high]: number[]): number => Math.round((SIDE * (high - low)) / longest);
  return { xs, ys, width: pixels(xs), height: pixels(ys) };
}

/** Each class's name at the middle of its points, moved aside where another is in the way. */
function nameLayers(
  points: Array<{ x: number; y: number; series: number }>,
  names: string[],
  unit: number,
): Spec[] {
  const labels: Array<{ x: number; y: number; name: string }> = [];
  names.forEach((fullName, series) => {
    const own = points.filter((point) => point.series === series);
    if (own.length === 0) return;
    const median = (axis: 'x' | 'y'): number =>
      own.map((point) => point[axis]).sort((a, b) => a - b)[own.length >> 1];
    const label = { x: median('x'), y: median('y'), name: shorten(fullName, 16) };
    const collides = (other: typeof label): boolean =>
      Math.abs(other.y - label.y) < 14 * unit &&
      Math.abs(other.x - label.x) < 4.5 * (other.name.length + label.name.length) * unit;
    const step = (label.y < (labels.find(collides)?.y ?? 0) ? -4 : 4) * unit;
    while (labels.some(collides)) label.y += step;
    labels.push(label);
  });
  const text = { type: 'text', fontSize: 13, fontWeight: 700 };
  const layer = (style: Spec): Spec => ({
    data: { values: labels },
    mark: { ...text, ...style },
    encoding: { text: { field: 'name' } },
  });
  return [
    layer({ stroke: 'white', strokeWidth: 3.5, strokeJoin: 'round', aria: false }),
    layer({ color: INK }),
  ];
}

function planeView(placed: Placed[], names: string[], classes: number): [Spec, string[]] {
  const vertices = simplexVertices(classes);
  const plane = bestPlane(placed.map(({ coordinates }) => coordinates));
  const projected = placed.map(({ coordinates }) => onPlane(coordinates, plane));
  const triangle = classes === 3 ? vertices.map((vertex) => onPlane(vertex, plane)) : [];
  const { xs, ys, width, height } = frameAround([...projected, ...triangle]);
  const frame: Point[] = [
    [xs[0], ys[0]],
    [xs[1], ys[0]],
    [xs[1], ys[1]],
    [xs[0], ys[1]],
  ];

  const outline = (corners: Point[], series = 0): Spec[] =>
    corners.map(([x, y], order) => ({ x, y, order, series }));
  const regions = decisionRegions(vertices, plane, frame).flatMap(outline);
  const values = projected.map(([x, y], i) => ({ x, y, series: placed[i].series }));
  const { color, shape } = classEncoding(names);
  const polygon = { type: 'line', interpolate: 'linear-closed', strokeWidth: 1 };
  const order = { field: 'order', type: 'quantitative' };
  const layer = [
    {
      data: { values: regions },
      mark: { ...polygon, fillOpacity: 0.07, stroke: '#555555' },
      encoding: { order, fill: { ...color, legend: null } },
    },
    { data: { values }, mark: dots(values.length), encoding: { color, shape } },
    {
      data: { values: outline(triangle) },
      mark: { ...polygon, color: INK, strokeDash: [4, 3] },
      encoding: { order },
    },
    ...(classes > 3 && classes <= MAX_NAMED_CLASSES
      ? nameLayers(values, names, (xs[1] - xs[0]) / width)
      : []),
  ];
  const axisName = classes === 3 ? 'simplex coordinate' : 'principal axis';
  const encoding = { x: position('x', `${axisName} 1`, xs), y: position('y', `${axisName} 2`, ys) };
  const caption =
    classes === 3
      ? ['Solid: the decision boundaries. Dashed: the simplex.']
      : [
          `The plane that holds ${Math.round(100 * plane.share)}% of the variance in its ${classes - 1} dimensions.`,
          'Lines: where the decision boundaries cut that plane.',
          'Points lie off it, so the side of a line is only a guide.',
        ];
  const resolve = { scale: { fill: 'independent' } };
  return [{ width, height, encoding, layer, resolve, usermeta: { keepsShape: true } }, caption];
}

/** The rows of `x` in the model's simplex space, marked by `y` or else by their predicted class. */
export function plotSimplex(
  model: PlottedModel | PlottedGrid,
  x: Features,
  y?: ArrayLike<Label>,
): Chart {
  const fitted = isGrid(model) ? model.bestEstimator : model;
  if (!isModel(fitted))
    throw wrongKind('model', 'a GenSVM model, or a search that has one', fitted);
  const projected = fitted.project(x);
  if (projected.rows === 0) throw invalidData('x must have a row to plot, but it has none');
  const labels = y ?? fitted.predict(x);
  if (!isArrayLike(labels)) throw wrongKind('y', 'an array of labels', labels);
  if (labels.length !== projected.rows) {
    throw invalidData(
      `y must have a label for each of the ${projected.rows} rows, but it has ${labels.length}`,
    );
  }

  const codes = new Map(fitted.classes.map((label, code) => [label, code]));
  const rows = indices(projected.rows).filter((row) => scatter(row) * projected.rows < MAX_POINTS);
  const placed = rows.map((row) => {
    if (!codes.has(labels[row])) codes.set(labels[row], codes.size);
    return { coordinates: projected.getRow(row), series: codes.get(labels[row]) as number };
  });
  const names = [...codes.keys()].map((label) => shorten(label));
  const [view, subtitle] =
    fitted.classes.length === 2
      ? [
          lineView(placed, names),
          ['Solid: the decision boundary. Dashed: the vertices of the two classes.'],
        ]
      : planeView(placed, names, fitted.classes.length);
  if (rows.length < projected.rows)
    subtitle.push(`${formatCount(rows.length)} of ${formatCount(projected.rows)} rows are shown.`);
  return toChart({ title: { text: 'The simplex space', subtitle }, ...view });
}
