import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { dot } from '../../base/dot';
import { indices } from '../../base/order';

export type Point = [number, number];

/** The vertices of GenSVM's simplex, a row for each class, at distance 1 from each other. */
export function simplexVertices(classes: number): number[][] {
  return indices(classes).map((k) =>
    indices(classes - 1).map((j) => {
      if (k <= j) return -1 / Math.sqrt(2 * (j + 1) * (j + 2));
      return k === j + 1 ? Math.sqrt((j + 1) / (2 * (j + 2))) : 0;
    }),
  );
}

/** A plane in the simplex space, by a point on it and two orthonormal directions. */
export interface Plane {
  origin: number[];
  axes: [number[], number[]];
  /** The fraction of the points' variance that lies in the plane. */
  share: number;
}

/** The plane that keeps most of the points' spread. Two dimensions are their own plane. */
export function bestPlane(points: number[][]): Plane {
  if (points[0].length === 2)
    return {
      origin: [0, 0],
      axes: [
        [1, 0],
        [0, 1],
      ],
      share: 1,
    };
  const matrix = new Matrix(points);
  const origin = matrix.mean('column');
  matrix.subRowVector(origin);
  const scatter = matrix.transpose().mmul(matrix);
  const eigen = new EigenvalueDecomposition(scatter, { assumeSymmetric: true });
  const values = eigen.realEigenvalues;
  const [first, second] = indices(values.length).sort((a, b) => values[b] - values[a]);
  return {
    origin,
    axes: [eigen.eigenvectorMatrix.getColumn(first), eigen.eigenvectorMatrix.getColumn(second)],
    share: (values[first] + values[second]) / scatter.trace() || 1,
  };
}

export function onPlane(point: readonly number[], { origin, axes }: Plane): Point {
  const offset = point.map((value, i) => value - origin[i]);
  return [dot(offset, axes[0]), dot(offset, axes[1])];
}

/** The part of a convex polygon where a linear function is at least 0. */
function clip(polygon: Point[], height: (point: Point) => number): Point[] {
  return polygon.flatMap((from, i) => {
    const to = polygon[(i + 1) % polygon.length];
    const [a, b] = [height(from), height(to)];
    const t = a / (a - b);
    const crossing: Point = [from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])];
    return [...(a >= 0 ? [from] : []), ...(a * b < 0 ? [crossing] : [])];
  });
}

/** For each class, the part of `frame` in which its vertex is the nearest. It may be empty. */
export function decisionRegions(vertices: number[][], plane: Plane, frame: Point[]): Point[][] {
  const scores = vertices.map((vertex) => {
    const [level, slopeX, slopeY] = [plane.origin, ...plane.axes].map((along) =>
      dot(vertex, along),
    );
    return ([x, y]: Point): number => level + slopeX * x + slopeY * y;
  });
  return scores.map((own) =>
    scores.reduce((region, other) => clip(region, (point) => own(point) - other(point)), frame),
  );
}
