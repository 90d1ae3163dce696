import { invalidData } from '../../base/errors';
import { formatCount } from '../../base/format';
import type { Label } from '../../base/types';
import { classSizes, readLabels, type Coded } from '../../input/labels';
import { LIMITS } from '../../machine/limits';
import { option, quote, quoteAll } from '../../read/request/reading';
import { spreadOf, type Problem, type Remarks } from '../problem';

/** One to test on, one to choose the settings on, and one to learn from. */
const FEWEST_ROWS = 3;
/** Fewer rows say little about a class. */
const FEW_ROWS = 10;
/** More numbers than this are more likely measured. */
export const MOST_NUMBERED_CLASSES = 20;

/** What is left of a label without its case, its width, its spacing and a final full stop. */
export function spellingKey(label: string): string {
  const tidied = label.normalize('NFKC').replace(/\s+/g, ' ').trim();
  return tidied.replace(/(?<=[\p{L}\p{N})]) ?[.,;。]$/u, '').toUpperCase();
}

/** Aa and AA are genotypes, and a and A are letters to tell apart, unless one is a rare slip. */
function areBothMeant(usual: string, other: string, share: number): boolean {
  const isShort = usual.length <= 2 && other.length <= 2 && spellingKey(usual) !== 'NO';
  return isShort && share >= 0.2 && /^[a-z]+$/i.test(usual + other);
}

/** Makes one class, in its commonest spelling, of those that differ only in how they were typed. */
export function mergeSpellings(y: Coded<Label>, { notes }: Remarks): Coded<Label> {
  if (typeof y.classes[0] !== 'string') return y;
  const [names, sizes] = [y.classes as string[], classSizes(y)];
  const merged = [...names];
  const usualOf = new Map<string, number>();
  for (const code of [...names.keys()].sort((a, b) => sizes[b] - sizes[a])) {
    const usual = usualOf.get(spellingKey(names[code]));
    if (usual === undefined) {
      usualOf.set(spellingKey(names[code]), code);
    } else if (areBothMeant(names[usual], names[code], sizes[code] / sizes[usual])) {
      notes.push(`${quote(names[usual])} and ${quote(names[code])} count as two classes.`);
    } else {
      merged[code] = names[usual];
      notes.push(`The label ${quote(names[code])} is merged with ${quote(names[usual])}.`);
    }
  }
  const { classes, codes } = readLabels<Label>(merged, 'label');
  return { classes, codes: y.codes.map((code) => codes[code]) };
}

/** Refuses a label that is measured, or that hardly repeats, and doubts one of many numbers. */
export function requireClasses(
  { classes, codes }: Coded<Label>,
  name: string,
  { warnings }: Remarks,
): void {
  const isMeasured = classes.some((label) => typeof label === 'number' && label % 1 !== 0);
  const most = Math.min(
    LIMITS.classes,
    isMeasured ? MOST_NUMBERED_CLASSES : Math.max(codes.length / 2, 2),
  );
  if (typeof classes[0] === 'number' && classes.length > MOST_NUMBERED_CLASSES) {
    warnings.push(
      `Each of the ${classes.length} numbers in ${quote(name)} is taken for a class, and a near miss ` +
        'counts as wrong. If they are measured, sort them into a few classes first.',
    );
  }
  if (classes.length <= most) return;
  throw invalidData(
    `the label must hold classes, but ${quote(name)} has ${formatCount(classes.length)} different ` +
      `values in ${formatCount(codes.length)} rows; name another column with ${option('label')}, ` +
      'or sort the values into a few classes first',
  );
}

/** Refuses too few rows to tune and test on, and warns of the classes that have few. */
export function checkClassSizes(problem: Problem, name: string, { warnings }: Remarks): void {
  const { classes } = problem.y;
  const [spread, units] = [spreadOf(problem), problem.groups ? 'groups' : 'rows'];
  if (classes.filter((_, code) => spread[code] >= FEWEST_ROWS).length < 2) {
    const sizes = classes.slice(0, 5).map((label, k) => `${quote(String(label))} in ${spread[k]}`);
    throw invalidData(
      `the label must have two classes that are each in at least ${FEWEST_ROWS} ${units}, ` +
        `but ${quote(name)} has ${sizes.join(', ') || 'no values'}`,
    );
  }
  const small = classes.filter((_, code) => spread[code] < FEW_ROWS).map(String);
  if (small.length === 0) return;
  warnings.push(
    `Fewer than ${FEW_ROWS} ${units} have the class${small.length > 1 ? 'es' : ''} ` +
      `${quoteAll(small)}, which is little to learn from and to test on.`,
  );
}
