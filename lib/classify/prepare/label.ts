import { invalidOption } from '../../base/errors';
import { hasLevels } from '../../input/table';
import { LIKELY_LABEL } from '../../read/records/default-label';
import { option, quoteAll } from '../../read/request/reading';
import type { Profile } from './profile';
import { reasonToSetAside } from './set-aside';

const LABEL_NAME = /^(?:(?:class )?label|class(?: name)?|target|y)$/;
/** More whole numbers than this are more likely measured. */
const MOST_NUMBERED_CLASSES = 20;
const MOST_NAMED_CLASSES = 100;

function couldBeLabel(profile: Profile): boolean {
  const { column, words, filled, distinct, isWhole } = profile;
  if (distinct < 2 || distinct > filled.length / 3) return false;
  if (LABEL_NAME.test(words)) return true;
  if (reasonToSetAside(profile, false)) return false;
  if (hasLevels(column)) return distinct <= MOST_NAMED_CLASSES;
  return isWhole && distinct <= MOST_NUMBERED_CLASSES;
}

/** The column that is plainly the label, and why. Where there is a doubt, the caller must say. */
export function findLabel(
  profiles: readonly Profile[],
  stated?: string | null,
): { name: string; why: string } {
  const candidates = profiles.filter(couldBeLabel);
  const [first, last] = [profiles[0], profiles[profiles.length - 1]];
  const texts = profiles.filter((one) => hasLevels(one.column) && !reasonToSetAside(one, false));
  // Files without names have their label at one end, and mostly at the last.
  const isLastLikelier = !candidates.includes(first) || last.distinct < first.distinct;
  const goesByPlace = texts.length === 0 || profiles.every(({ words }) => words === '');
  const clues: [why: string, test: (candidate: Profile) => boolean][] = [
    ['the format of the file says so', ({ column }) => column.name === stated],
    ['its name says so', ({ words }) => LABEL_NAME.test(words)],
    ['its name suggests it', ({ words }) => LIKELY_LABEL.test(words)],
    ['no other column could be', () => true],
    ['it is the only column of text', (one) => texts.length === 1 && one === texts[0]],
    ['it is the last', (one) => one === last && goesByPlace && isLastLikelier],
  ];
  for (const [why, test] of clues) {
    const found = candidates.filter(test);
    if (found.length === 1) return { name: found[0].column.name, why };
    if (found.length > 1 && why.startsWith('its name')) break;
  }
  const names = (some: readonly Profile[]): string => quoteAll(some.map((one) => one.column.name));
  const problem =
    candidates.length > 0
      ? `the label could be any of ${names(candidates)}`
      : `none of the columns ${names(profiles)} looks like classes`;
  throw invalidOption(`${problem}; name it with ${option('label')}`);
}
