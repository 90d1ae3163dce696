import type { GensvmGridResult, GensvmParams } from '../../gensvm';

/** The values 2^from, 2^(from + step) … 2^to of a parameter, and how far they may be extended. */
export interface Axis {
  name: 'lambda' | 'gamma';
  from: number;
  to: number;
  step: number;
  bounds: [least: number, most: number];
}

export type Setting = Partial<GensvmParams>;

/** A search in which a setting has finished. */
export type Finished = Extract<GensvmGridResult, { status: 'complete' }>;

export interface Climb {
  /** The search that holds the best setting. */
  best: Finished;
  /** The parameters whose best value still lacks a neighbour. */
  onEdge: Axis['name'][];
}

function product(settings: Setting[], { name }: Axis, exponents: number[]): Setting[] {
  return settings.flatMap((setting) =>
    exponents.map((power) => ({ ...setting, [name]: 2 ** power })),
  );
}

/** Every one of `fixed`, at every point of the axes. */
export function gridOf(fixed: Setting[], axes: readonly Axis[]): Setting[] {
  return axes.reduce((settings, axis) => {
    const length = Math.floor((axis.to - axis.from) / axis.step) + 1;
    const exponents = Array.from({ length }, (_, i) => axis.from + i * axis.step);
    return product(settings, axis, exponents);
  }, fixed);
}

/** The points at most one step from `centre` along each axis. */
function around(centre: GensvmParams, axes: readonly Axis[]): Setting[] {
  return axes.reduce<Setting[]>(
    (settings, axis) => {
      const power = Math.round(Math.log2(centre[axis.name] as number));
      const [least, most] = axis.bounds;
      const near = [power - axis.step, power, power + axis.step];
      const allowed = near.filter((exponent) => exponent >= least && exponent <= most);
      return product(settings, axis, allowed);
    },
    [centre],
  );
}

/** Searches a grid, and then past its edge for as long as the best setting lies on one. */
export async function climb(
  fixed: Setting[],
  axes: readonly Axis[],
  extensions: number,
  search: (grid: Setting[]) => Promise<Finished>,
  isWorthIt: (best: Finished) => boolean = () => true,
): Promise<Climb> {
  const keyOf = (setting: Setting): string => axes.map(({ name }) => setting[name]).join();
  const first = gridOf(fixed, axes);
  const tried = new Set(first.map(keyOf));
  let best = await search(first);
  for (let round = 0; round < extensions && isWorthIt(best); round++) {
    const beyond = around(best.bestParams, axes).filter((setting) => !tried.has(keyOf(setting)));
    if (beyond.length === 0) break;
    for (const setting of beyond) tried.add(keyOf(setting));
    const next = await search(beyond);
    // A tie is a plateau, which could be followed for ever.
    if (next.bestScore > best.bestScore) best = next;
  }
  const hasBothNeighbours = (axis: Axis): boolean =>
    around(best.bestParams, [axis]).filter((setting) => tried.has(keyOf(setting))).length === 3;
  return { best, onEdge: axes.filter((axis) => !hasBothNeighbours(axis)).map(({ name }) => name) };
}
