// What the grid and train commands have in common.
import { Option, type Command } from 'commander';
import type { InputFlags } from './input';
import type { SessionFlags } from './session';
import type { Axes } from './values';

export interface GensvmFlags extends InputFlags, SessionFlags {
  param?: Axes;
  scale?: 'none' | 'maxabs' | 'standard';
  solver?: 'newton' | 'majorization';
}

export const PARAMETERS =
  'The parameters are lambda, p, kappa, weights, kernel, gamma, coef, degree, epsilon and maxIter.';

export function addGensvmFlags(command: Command): Command {
  return command
    .addOption(
      new Option('--scale <how>', 'scale the features first').choices([
        'none',
        'maxabs',
        'standard',
      ]),
    )
    .addOption(new Option('--solver <name>', 'the algorithm').choices(['newton', 'majorization']));
}
