import { invalidOption } from '../../base/errors';
import { option, quoteAll } from '../../base/wording';
import { hasLevels } from '../columns';
import { likelyRole } from './likely';
import type { Profile } from './profile';

const LABEL_NAME = /^(?:(?:class )?label|class(?: name)?|target|y)$/;
const MOST_NAMED_CLASSES = 100;
/** More numbers than this are more likely measured. */
export const MOST_NUMBERED_CLASSES = 20;

/** Those with a telling name first, and then the last column, where a list is too long to show whole. */
export function likeliestFirst(names: readonly string[]): string[] {
  const odds = (name: string, at: number): number =>
    4 * Number(/class|label|target|outcome|result|status/i.test(name)) +
    2 * Number(at === names.length - 1);
  const scored = names.map((name, at) => ({ name, odds: odds(name, at) }));
  return (names.length > 12 ? scored.sort((a, b) => b.odds - a.odds) : scored).map(
    ({ name }) => name,
  );
}

function couldBeLabel(profile: Profile): boolean {
  const { column, words, filled, distinct, isWhole } = profile;
  if (distinct < 2 || distinct > filled.length / 3) return false;
  if (LABEL_NAME.test(words)) return true;
  if (likelyRole(profile, false)) return false;
  if (hasLevels(column)) return distinct <= MOST_NAMED_CLASSES;
  return isWhole && distinct <= MOST_NUMBERED_CLASSES;
}

const namesOf = (some: readonly Profile[]): string =>
  quoteAll(likeliestFirst(some.map((one) => one.column.name)));

type Clue = [why: string, found: readonly Profile[]];

function cluesInNames(
  profiles: readonly Profile[],
  candidates: readonly Profile[],
  stated?: string | null,
): Clue[] {
  const isNamed = ({ words }: Profile): boolean => LABEL_NAME.test(words);
  return [
    ['the format of the file says so', candidates.filter(({ column }) => column.name === stated)],
    ['its name says so', candidates.filter(isNamed)],
    ['its name suggests it', candidates.filter(({ words }) => LIKELY_LABEL.test(words))],
    // A target that holds no classes is to be refused, not passed over. But y may be a coordinate.
    ['its name says so', profiles.filter((one) => isNamed(one) && one.words !== 'y')],
  ];
}

function cluesInShape(profiles: readonly Profile[], candidates: readonly Profile[]): Clue[] {
  const [first, last] = [profiles[0], profiles[profiles.length - 1]];
  const texts = profiles.filter((one) => hasLevels(one.column) && !likelyRole(one, false));
  // Files without names have their label at one end, and mostly at the last.
  const isLastLikelier = !candidates.includes(first) || last.distinct < first.distinct;
  const goesByPlace = texts.length === 0 || profiles.every(({ words }) => words === '');
  return [
    ['no other column could be', candidates],
    [
      'it is the only column of text',
      candidates.filter((one) => texts.length === 1 && one === texts[0]),
    ],
    ['it is the last', candidates.filter((one) => one === last && goesByPlace && isLastLikelier)],
  ];
}

/** The column that is plainly the label, and a note of why. In doubt, the caller must say. */
export function findLabel(
  profiles: readonly Profile[],
  stated?: string | null,
): { name: string; note: string } {
  const candidates = profiles.filter(couldBeLabel);
  const byName = cluesInNames(profiles, candidates, stated).find(([, found]) => found.length > 0);
  const [why, found = []] =
    byName ?? cluesInShape(profiles, candidates).find(([, some]) => some.length === 1) ?? [];
  if (found.length !== 1) {
    const problem =
      candidates.length > 0
        ? `the label could be any of ${namesOf(candidates)}`
        : `none of the columns ${namesOf(profiles)} looks like classes`;
    throw invalidOption(`${problem}; name it with ${option('label')}`);
  }
  const others = byName ? [] : candidates.filter((one) => one !== found[0]);
  const rivals =
    others.length > 0
      ? ` To predict another, such as ${namesOf(others.slice(0, 3))}, name it with ${option('label')}.`
      : '';
  return {
    name: found[0].column.name,
    note: `The label is taken to be ${namesOf(found)}, because ${why}.${rivals}`,
  };
}

/** Names that a column of classes often has. */
export const LIKELY_LABEL =
  /(?:^|[ _.])(?:label|class|target|outcome|diagnosis|species|variety|cultivar|survived|churn)$/i;
