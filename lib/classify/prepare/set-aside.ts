// Tells the columns that name rows from those that describe them. The label has no say in it, so
// judging all rows at once leaks nothing into the estimate.
import { hasLevels, type LevelColumn } from '../../input/table';
import { areQuantities } from '../../read/records/quantities';
import { kindOf } from '../../read/values/cells';
import { shareOfSteps, type Profile } from './profile';

/** Each reason in words, for one column and for several. */
export const REASONS = {
  empty: ['is empty', 'are empty'],
  constant: ['has one value', 'have one value each'],
  counter: ['counts the rows', 'count the rows'],
  id: ['holds IDs', 'hold IDs'],
  group: ['holds IDs that repeat', 'hold IDs that repeat'],
  date: ['holds dates or times', 'hold dates or times'],
  units: ['holds numbers with units', 'hold numbers with units'],
  text: ['holds names or free text', 'hold names or free text'],
} as const;
export type Reason = keyof typeof REASONS;

const SUBJECTS =
  'sample|subject|patient|participant|person|individual|animal|user|customer|client|member|' +
  'employee|student|passenger|account|speaker|session|record|row|case';
const SUBJECT = new RegExp(`\\b(?:${SUBJECTS})(?:id)?\\b`);
const ID_NAME = new RegExp(
  `(?:^| )(?:id|uuid|guid|seqn|(?:${SUBJECTS})id)$|^id |^(?:${SUBJECTS}) (?:no|nr|number|#|code|name)$`,
);
/** These may also be measured, so the values must look like names too. */
const MAYBE_ID_NAME = new RegExp(
  `(?:^| )(?:no|nr|num|number|index|idx|key|code|ref|serial|obs|rownames?|${SUBJECTS})$|#`,
);
const DATE_NAME = /(?:^| )(?:date|datetime|timestamp|time|(?:created|updated|modified) at)(?: |$)/;
const REMARKS_NAME = /(?:^| )(?:comments?|remarks?|notes?)$/;

/** No more values than this are kinds of a thing, such as shops, whatever the column's name. */
const FEW_LEVELS = 30;
/** A shorter run of numbers may well be measured. */
const SHORTEST_RUN = 8;
const SHORTEST_SENTENCE = 6;
/** 19000101, or as many seconds, is a date. Less is a duration. */
const EARLIEST_DATE = 1.9e7;

/** Whether the numbers step by one, perhaps starting afresh for each batch. Hours of a day do not count. */
function countsRows({ filled, distinct }: Profile): boolean {
  const steady = Math.max(...[1, -1].map((by) => shareOfSteps(filled, (step) => step === by)));
  if (steady === 1) return filled.length >= SHORTEST_RUN;
  return steady >= 0.8 && distinct > Math.max(2 * FEW_LEVELS, filled.length / 20);
}

/** Measurements that crowd a range repeat, as birthdays do in a room. Shuffled counters never do. */
function avoidsRepeats({ filled: { length }, distinct, least, most }: Profile): boolean {
  const range = most - least + 1;
  const expected = length - range * -Math.expm1(-length / range);
  return expected >= SHORTEST_RUN && length - distinct <= expected / 20;
}

function looksLikeSerials(profile: Profile, isFirst: boolean): boolean {
  const { words, filled, distinct, least, most } = profile;
  if (filled.length < SHORTEST_RUN || distinct < 0.8 * filled.length || least < 0) return false;
  if (MAYBE_ID_NAME.test(words)) return distinct > FEW_LEVELS || distinct === filled.length;
  if (!isFirst) return false;
  const [rises, isLong] = [shareOfSteps(filled, (step) => step > 0) === 1, least >= 1000];
  // A named column may be a measurement that the table is sorted by, but that would spread wider.
  return words === '' ? rises || (isLong && most >= 1e5) : rises && isLong && most < 2 * least;
}

function judgeNumbers(profile: Profile, isFirst: boolean): Reason | undefined {
  if (DATE_NAME.test(profile.words) && profile.least >= EARLIEST_DATE) return 'date';
  if (!profile.isWhole) return undefined;
  if (countsRows(profile) || avoidsRepeats(profile)) return 'counter';
  return looksLikeSerials(profile, isFirst) ? 'id' : undefined;
}

function judgeTexts({ words, filled, distinct }: Profile, column: LevelColumn): Reason | undefined {
  const stride = Math.ceil(filled.length / 200);
  const texts = Array.from(
    filled.filter((_, i) => i % stride === 0),
    (code) => column.levels[code],
  );
  const share = (test: (text: string) => boolean): number =>
    texts.filter(test).length / texts.length;
  if (share((text) => kindOf(text, () => false) === 'date') >= 0.9) return 'date';
  if (distinct > FEW_LEVELS && areQuantities(texts)) return 'units';
  if (REMARKS_NAME.test(words) && column.type === 'text') {
    // A full column with a few values, such as musical notes, is no place for remarks.
    if (distinct > FEW_LEVELS || filled.length < column.codes.length || words.endsWith('s')) {
      return 'text';
    }
  }
  const hardlyRepeats = distinct > filled.length / 2 && distinct >= SHORTEST_RUN;
  const areSentences = share((text) => text.split(' ').length >= SHORTEST_SENTENCE) > 0.5;
  return hardlyRepeats || (areSentences && distinct > FEW_LEVELS) ? 'text' : undefined;
}

/** Whether a column that is named like an ID holds a few kinds of thing, as `shop_id` may. */
export function holdsKinds({ words, filled, distinct, column, isWhole }: Profile): boolean {
  const isFew = distinct <= Math.min(FEW_LEVELS, filled.length / 10);
  const isBare = words === 'id';
  const areCodes = isWhole || hasLevels(column);
  return areCodes && ID_NAME.test(words) && isFew && !isBare && !SUBJECT.test(words);
}

/** Why a column is nothing to learn from, if it is not. */
export function reasonToSetAside(profile: Profile, isFirst: boolean): Reason | undefined {
  const { column, words, filled, distinct, isWhole } = profile;
  const rows = hasLevels(column) ? column.codes.length : column.values.length;
  if (distinct === 0) return 'empty';
  if (distinct === 1 && filled.length === rows) return 'constant';
  if (column.type === 'date') return 'date';
  if (ID_NAME.test(words) && (isWhole || column.type === 'text') && !holdsKinds(profile)) {
    if (isWhole && countsRows(profile)) return 'counter';
    return distinct < 0.8 * filled.length ? 'group' : 'id';
  }
  return hasLevels(column) ? judgeTexts(profile, column) : judgeNumbers(profile, isFirst);
}
