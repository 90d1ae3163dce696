import type { Dense } from '../../base/matrices';
import { indices } from '../../base/order';
import { mapSources } from './bootstrap';
import { Fitter } from './fitter';
import type { Restraints, Solution } from './native';

/** How far the loss may rise. */
export const RISE = 4;

export interface Displacement {
  /** Sources × fitted species. */
  lower: Dense;
  upper: Dense;
  /** For each source, the displacements after which it resembled another base source more than its own. */
  swaps: number[];
}

export async function displaceAll(
  fitter: Fitter,
  base: Solution,
  restraints: Restraints,
): Promise<Displacement> {
  const { rows: rank, columns, data } = base.profiles;
  const held = new Set([
    ...restraints.pins
      .filter(({ isProfile }) => isProfile)
      .map(({ source, index }) => source * columns + index),
    ...restraints.ties.flatMap(({ source, species, leader }) => [
      source * columns + species,
      source * columns + leader,
    ]),
  ]);
  const moves = indices(data.length)
    .filter((at) => !held.has(at))
    .flatMap((at) => {
      const element = { isProfile: true, source: Math.floor(at / columns), index: at % columns };
      return (data[at] > 0 ? [false, true] : [true]).map((isUp) => ({ element, isUp, rise: RISE }));
    });
  const [lower, upper, swaps] = [data.slice(), data.slice(), new Array<number>(rank).fill(0)];
  (await fitter.displace(base, restraints, moves)).forEach(({ value, correlations }, i) => {
    const { element, isUp } = moves[i];
    (isUp ? upper : lower)[element.source * columns + element.index] = Math.max(value, 0);
    mapSources(correlations, -Infinity).forEach((target, k) => (swaps[k] += Number(target !== k)));
  });
  return {
    lower: { ...base.profiles, data: lower },
    upper: { ...base.profiles, data: upper },
    swaps,
  };
}
