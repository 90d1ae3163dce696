import { oneOf } from '../../../input/checks';
import { expandGrid } from '../../../input/grid';
import type { GensvmParams } from '../../params';

export type GridName = 'tiny' | 'small' | 'full';
export type PresetSetting = Pick<GensvmParams, 'p' | 'kappa' | 'lambda' | 'weights'>;

const TINY: readonly [p: number, kappa: number, log2Lambda: number, GensvmParams['weights']][] = [
  [2, 5, -16, 'unit'],
  [2, 5, -18, 'unit'],
  [2, 0.5, -18, 'unit'],
  [2, 5, -18, 'group'],
  [2, -0.9, -18, 'unit'],
  [2, 5, -14, 'unit'],
  [2, 0.5, -18, 'group'],
  [1.5, -0.9, -18, 'unit'],
  [2, 0.5, -16, 'unit'],
  [2, 0.5, -16, 'group'],
];

const LAMBDAS = {
  small: [1e-8, 1e-6, 1e-4, 1e-2, 1],
  full: Array.from({ length: 19 }, (_, i) => 2 ** (2 * i - 18)),
};

export const gridName = oneOf<GridName>(['tiny', 'small', 'full']);

/** The settings of one of the GenSVM authors' grids: 10, 90 or 342 of them. */
export function loadGrid(name: GridName): PresetSetting[] {
  const checked = gridName(name, 'name');
  if (checked === 'tiny') {
    return TINY.map(([p, kappa, power, weights]) => ({ p, kappa, lambda: 2 ** power, weights }));
  }
  const weights: GensvmParams['weights'][] = ['unit', 'group'];
  return expandGrid({ p: [1, 1.5, 2], lambda: LAMBDAS[checked], kappa: [-0.9, 0.5, 5], weights });
}
