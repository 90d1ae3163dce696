// What the grid and train commands have in common.
import { Option, type Command } from 'commander';
import type { TableFlags } from './rows';
import type { SessionFlags } from './session';
import type { Axes } from './values';

export interface GensvmFlags extends TableFlags, SessionFlags {
  param?: Axes;
  scale?: 'none' | 'maxabs' | 'standard';
  solver?: 'newton' | 'majorization';
  probability?: boolean;
  cModel?: string;
}

export const PARAMETERS =
  'The parameters are lambda, p, kappa, weights, kernel, gamma, coef, degree, epsilon and maxIter.';

export const SCORERS = `The scorers are accuracy, balancedAccuracy, f1Macro, f1Weighted, precisionMacro, recallMacro,
matthews, adjustedRand and rocAuc.`;

export function addGensvmFlags(command: Command): Command {
  return command
    .addOption(
      new Option('--scale <how>', 'scale the features first').choices([
        'none',
        'maxabs',
        'standard',
      ]),
    )
    .addOption(new Option('--solver <name>', 'the algorithm').choices(['newton', 'majorization']))
    .option('--probability', 'calibrate the model, for predict --probabilities')
    .option(
      '--c-model <file>',
      "write the model in the C library's format too; linear models only",
    );
}
