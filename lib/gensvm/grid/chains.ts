import { effectiveParams, KERNEL_PARAMS, compareBy } from '../params';
import type { GensvmParams, ResolvedParams } from '../params';

/** A grid's distinct fits, and the order in which they warm-start each other. */
export interface Chains {
  /** In the order in which the grid first has them. */
  settings: ResolvedParams[];
  /** For each row of the grid, its position in `settings`. */
  settingOfRow: number[];
  /** For each setting, the first row of the grid that has it. */
  rowOfSetting: number[];
  chains: number[][];
}

const PATH_PARAMS = [...KERNEL_PARAMS, 'p', 'kappa', 'weights', 'epsilon', 'maxIter'] as const;

/**
 * A linear chain runs down one path of lambdas. A kernel's chain has all paths of that kernel, which
 * share its features. The cut ignores the order of the grid, and so do the results.
 */
export function cutIntoChains(grid: readonly GensvmParams[], features: number): Chains {
  const rows = grid.map((params) => effectiveParams(params, features));
  const compare = (a: number, b: number): number =>
    compareBy(PATH_PARAMS, rows[a], rows[b]) || rows[b].lambda - rows[a].lambda;
  const sorted = [...rows.keys()].sort(compare);

  const firstEqual = new Array<number>(rows.length);
  sorted.forEach((row, i) => {
    firstEqual[row] = i > 0 && compare(sorted[i - 1], row) === 0 ? firstEqual[sorted[i - 1]] : row;
  });
  const rowOfSetting: number[] = [];
  const settingOfRow: number[] = [];
  firstEqual.forEach((first, row) => {
    settingOfRow.push(first === row ? rowOfSetting.push(row) - 1 : settingOfRow[first]);
  });

  const chains: number[][] = [];
  let previous: ResolvedParams | undefined;
  for (const row of sorted.filter((candidate) => firstEqual[candidate] === candidate)) {
    const shared = rows[row].kernel === 'linear' ? PATH_PARAMS : KERNEL_PARAMS;
    if (!previous || compareBy(shared, previous, rows[row]) !== 0) chains.push([]);
    chains[chains.length - 1].push(settingOfRow[row]);
    previous = rows[row];
  }
  return { settings: rowOfSetting.map((row) => rows[row]), settingOfRow, rowOfSetting, chains };
}
