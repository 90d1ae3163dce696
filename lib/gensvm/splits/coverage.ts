import { describe, invalidData } from '../../base/errors';
import { Pacer } from '../../base/pacing';
import { formatList } from '../../base/wording';
import { classSizes } from '../../input/labels';
import type { TrainingData } from '../data/training-data';
import type { Splits } from './cv';

function nameClasses(labels: readonly unknown[]): string {
  const named = formatList(labels.map(describe));
  return labels.length === 1 ? `class ${named}` : `each of the classes ${named}`;
}

/** Warnings about classes that some split cannot learn or test. Refuses a split with no weight. */
export async function checkCoverage(
  data: TrainingData<unknown>,
  splits: Splits,
): Promise<string[]> {
  const { y, sampleWeights } = data;
  const timesLearnt = new Int32Array(y.classes.length);
  const pacer = new Pacer();
  for (let index = 0; index < splits.count; index++) {
    const isLearnt = new Uint8Array(y.classes.length);
    for (const row of splits.at(index).train) {
      if (sampleWeights?.[row] !== 0) isLearnt[y.codes[row]] = 1;
    }
    if (!isLearnt.includes(1)) {
      throw invalidData(
        `each split must train on a row with sampleWeights above 0, but split ${index} has none`,
      );
    }
    isLearnt.forEach((learnt, code) => (timesLearnt[code] += learnt));
    if (pacer.isDue()) await pacer.pause();
  }

  const sizes = classSizes(y);
  const small = y.classes.filter((_, code) => splits.assigned && sizes[code] < splits.count);
  const absent = y.classes.filter((_, code) => timesLearnt[code] < splits.count);
  const warnings: string[] = [];
  if (small.length > 0) {
    warnings.push(
      `${nameClasses(small)} has fewer rows than the ${splits.count} folds, so some folds do not test it`,
    );
  }
  if (absent.length > 0) {
    warnings.push(
      `${nameClasses(absent)} is absent from the training rows of some splits, ` +
        'which are fitted on the classes present',
    );
  }
  return warnings;
}
