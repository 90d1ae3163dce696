import { formatNumber } from '../base/format';

type Setting = Record<string, unknown>;
type Bounds = Record<string, [least: number, most: number]>;

/** The parameters that shape a model, and how far each can go. The rest only steer the solver. */
const BOUNDS: Bounds = {
  lambda: [0, Infinity],
  mu: [0, Infinity],
  eta: [0, Infinity],
  gamma: [0, Infinity],
  // GenSVM's authors take -0.9 for the sharp hinge, the limit at -1.
  kappa: [-0.9, Infinity],
  coef: [-Infinity, Infinity],
  degree: [1, Infinity],
  p: [1, 2],
  r: [1, Infinity],
};

/** A warning for each parameter whose best value is the grid's lowest or highest, with room beyond. */
export function edgeWarnings(
  grid: readonly object[],
  best: object | null,
  bounds?: Bounds,
): string[] {
  return Object.entries({ ...BOUNDS, ...bounds }).flatMap(([name, [least, most]]) => {
    const value = (best as Setting | null)?.[name];
    if (typeof value !== 'number') return [];
    const tried = grid
      .map((setting) => (setting as Setting)[name])
      .filter((other) => typeof other === 'number');
    const [hasLower, hasHigher] = [
      tried.some((other) => other < value),
      tried.some((other) => other > value),
    ];
    if (hasLower === hasHigher || value <= least || value >= most) return [];
    const way = hasLower ? 'larger' : 'smaller';
    return `the best ${name}, ${formatNumber(value)}, lies on the edge of the grid; try ${way} values with --param`;
  });
}
