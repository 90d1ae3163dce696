import { invalidData } from '../../base/errors';
import { formatCount } from '../../base/format';
import type { Label } from '../../base/types';
import { option, quote, quoteAll } from '../../base/wording';
import { classSizes, decode, readLabels, type Coded } from '../../input/labels';
import { LIMITS } from '../../machine/limits';
import { spellingKey, usualSpellings } from '../../table/cells/spelling';
import { MOST_NUMBERED_CLASSES } from '../../table/roles/label';
import { spreadOf, type Problem, type Remarks } from '../problem';

/** One to test on, one to choose the settings on, and one to learn from. */
const FEWEST_ROWS = 3;
/** Fewer rows say little about a class. */
const FEW_ROWS = 10;

/** Makes one class, in its commonest spelling, of those that differ only in how they were typed. */
export function mergeSpellings(y: Coded<Label>, { notes }: Remarks): Coded<Label> {
  if (typeof y.classes[0] !== 'string') return y;
  const names = y.classes as string[];
  const usual = usualSpellings(names, classSizes(y));
  const firstWithKey = new Map<string, string>();
  names.forEach((name, code) => {
    const twin = firstWithKey.get(spellingKey(name));
    if (usual[code] !== code)
      notes.push(`The label ${quote(name)} is merged with ${quote(names[usual[code]])}.`);
    else if (twin === undefined) firstWithKey.set(spellingKey(name), name);
    else notes.push(`${quote(twin)} and ${quote(name)} count as two classes.`);
  });
  const { classes, codes } = readLabels<Label>(decode(names, usual), 'label');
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
