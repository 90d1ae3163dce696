// Decides which scores are taken over the test rows of all splits at once. A test set that lacks a
// class turns any score that weighs or compares classes into another one: on a single class,
// `balancedAccuracy` is plain accuracy and `matthews` is always 0.
import { describe, invalidData } from '../../../base/errors';
import { Pacer } from '../../../base/pacing';
import { formatList } from '../../../base/wording';
import type { Splits } from '../../splits/cv';
import type { GridRequest } from '../request/request';

export interface Pooling {
  /** For each scorer. */
  isPooled: boolean[];
  /** Whether some test set lacks a class that another has. */
  lacksClasses: boolean;
  /** Each test set's rows, or their total of `scoreWeights`. */
  testWeights: number[];
  warnings: string[];
}

async function surveyTestSets({ data, scoreWeights }: GridRequest<unknown>, splits: Splits) {
  const { codes } = data.y;
  const tested = new Set<number>();
  const sets = await new Pacer().map(splits.testSizes, (_, index) => {
    const present = new Set<number>();
    let weight = 0;
    for (const row of splits.testRows(index)) {
      const own = scoreWeights ? scoreWeights[row] : 1;
      if (own > 0) present.add(codes[row]);
      weight += own;
    }
    for (const code of present) tested.add(code);
    return { classes: present.size, weight };
  });
  return {
    testedClasses: tested.size,
    lacking: sets.filter(({ classes }) => classes < tested.size).length,
    testWeights: sets.map(({ weight }) => weight),
  };
}

export async function choosePooling<L>(request: GridRequest<L>, splits: Splits): Promise<Pooling> {
  const { scoring, scoreWeights, pooled } = request;
  const { testedClasses, lacking, testWeights } = await surveyTestSets(
    request as GridRequest<unknown>,
    splits,
  );
  // Accuracy is a mean over rows, unless a small test set makes their weights cancel.
  const suffers = scoring.scorers.map(
    ({ scorer }) => lacking > 0 && (scorer !== 'accuracy' || scoreWeights !== null),
  );
  // What a user's function measures is not known, so the choice is theirs.
  const isPooled = scoring.scorers.map(
    ({ scorer }, i) => pooled ?? (suffers[i] && typeof scorer === 'string'),
  );
  if (testWeights.includes(0) && (testedClasses === 0 || isPooled.includes(false))) {
    throw invalidData(
      'each split must test a row with scoreWeights above 0, but split ' +
        `${testWeights.indexOf(0)} has none${testedClasses > 0 ? '; use pooled: true' : ''}`,
    );
  }

  const named = (wanted: boolean): string =>
    formatList(
      scoring.scorers.flatMap(({ name }, i) =>
        suffers[i] && isPooled[i] === wanted ? describe(name) : [],
      ),
    );
  const cause = `${lacking} of the ${splits.count} test sets lack a class`;
  const warnings: string[] = [];
  if (pooled === undefined && named(true)) {
    warnings.push(`${cause}, so the out-of-fold predictions are pooled for ${named(true)}`);
  }
  if (pooled === undefined && named(false)) {
    warnings.push(
      `${cause}, which misleads a score that weighs or compares classes; ` +
        `if ${named(false)} does, use pooled: true`,
    );
  }
  if (testedClasses === 1) {
    warnings.push('all test rows are of one class, so the scores say nothing of the others');
  }
  return { isPooled, lacksClasses: lacking > 0, testWeights, warnings };
}
