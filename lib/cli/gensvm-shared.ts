// What the grid and train commands have in common.
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { EncodingOptions } from '../gensvm/data/tables';
import { SCALES, type GensvmSettings } from '../gensvm/params';
import type { Examples } from '../read/records/examples';
import type { TableFlags } from './rows';
import type { SessionFlags } from './session';
import { limits, wholeNumber, words, type Axes } from './values';

export interface GensvmFlags extends TableFlags, SessionFlags {
  param?: Axes;
  scale?: GensvmSettings['scale'];
  landmarks?: number;
  text?: string[];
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
    .addOption(new Option('--scale <how>', 'scale the features first').choices(SCALES))
    .option(
      '--landmarks <n>',
      'fit a kernel over so many rows, which is far faster on many',
      wholeNumber(1),
    )
    .option('--text <columns>', 'columns of free text, to be encoded by their words', words)
    .addOption(new Option('--solver <name>', 'the algorithm').choices(['newton', 'majorization']))
    .option('--probability', 'calibrate the model, for predict --probabilities')
    .option(
      '--c-model <file>',
      "write the model in the C library's format too; linear models only",
    );
}

/** The options that `grid` and `train` pass on as they are. */
export function settingsOf(
  flags: GensvmFlags,
  { featureNames, readOptions }: Examples,
): GensvmSettings & EncodingOptions & { probability?: boolean } {
  const { scale, solver, probability, landmarks, text, mergeSpellings } = flags;
  return {
    scale,
    solver,
    probability,
    landmarks,
    text,
    mergeSpellings,
    readOptions,
    featureNames: featureNames ?? undefined,
  };
}

function byClass(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  if (!text.includes('=')) throw new InvalidArgumentError('Write it as class=number,class=number.');
  return limits(text, earlier) as Record<string, number>;
}

export function addDecisionFlags(command: Command): Command {
  return command
    .option(
      '--costs <class=cost>',
      'what missing a row of a class costs, where the others cost 1',
      byClass,
    )
    .option(
      '--threshold <class=share>',
      'with two classes, the probability from which that one is the answer',
      byClass,
    );
}
