import { Pacer } from '../../base/pacing';
import {
  compareBy,
  effectiveParams,
  KERNEL_PARAMS,
  type GensvmParams,
  type ResolvedParams,
} from '../params';

/** A grid's distinct fits, and the order in which they warm-start each other. */
export interface Chains {
  /** In the order in which the grid first has them. Checkpoints number settings so. */
  settings: ResolvedParams[];
  /** For each row of the grid, its position in `settings`. */
  settingOfRow: number[];
  /** For each setting, the first row of the grid that has it. */
  rowOfSetting: number[];
  chains: number[][];
}

/** Settings that differ only in lambda. */
interface Path {
  params: ResolvedParams;
  settingByLambda: Map<number, number>;
}

const PATH_PARAMS = [...KERNEL_PARAMS, 'p', 'kappa', 'weights', 'epsilon', 'maxIter'] as const;

/**
 * A linear chain runs down one path of lambdas. A kernel's chain has all paths of that kernel, which
 * share its features. The cut ignores the order of the grid, and so do the results.
 */
export async function cutIntoChains(
  grid: readonly GensvmParams[],
  features: number,
): Promise<Chains> {
  const settings: ResolvedParams[] = [];
  const rowOfSetting: number[] = [];
  const paths = new Map<string, Path>();
  const pacer = new Pacer();
  const settingOfRow = await pacer.map(grid, (given, row) => {
    const params = effectiveParams(given, features);
    const key = PATH_PARAMS.map((name) => params[name]).join();
    const path = paths.get(key) ?? { params, settingByLambda: new Map<number, number>() };
    const known = path.settingByLambda.get(params.lambda);
    if (known !== undefined) return known;
    paths.set(key, path);
    path.settingByLambda.set(params.lambda, settings.length);
    rowOfSetting.push(row);
    return settings.push(params) - 1;
  });

  const chains: number[][] = [];
  const sorted = [...paths.values()].sort((a, b) => compareBy(PATH_PARAMS, a.params, b.params));
  for (const [i, { params, settingByLambda }] of sorted.entries()) {
    const sharesKernel =
      i > 0 &&
      params.kernel !== 'linear' &&
      !compareBy(KERNEL_PARAMS, sorted[i - 1].params, params);
    if (!sharesKernel) chains.push([]);
    const falling = [...settingByLambda].sort(([a], [b]) => b - a);
    for (const [, setting] of falling) chains[chains.length - 1].push(setting);
    if (pacer.isDue()) await pacer.pause();
  }
  return { settings, settingOfRow, rowOfSetting, chains };
}
