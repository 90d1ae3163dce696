// The roles that the spread of a column's values makes likely.
import { kindOf, mostCommon } from '../cells/kinds';
import { areQuantities } from '../cells/quantities';
import { hasLevels, rowsIn, type LevelColumn } from '../columns';
import { profileOf, shareOfSteps, type Profile } from './profile';

export type LikelyRole =
  'empty' | 'constant' | 'counter' | 'serial' | 'subject' | 'timestamp' | 'units' | 'text';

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
const REFERENCE_NAME = /(?:^| )(?:no|nr|number|ref|serial)$|#/;
const DATE_NAME = /(?:^| )(?:date|datetime|timestamp|time|(?:created|updated|modified) at)(?: |$)/;
const REMARKS_NAME = /(?:^| )(?:comments?|remarks?|notes?)$/;

/** No more values than this are kinds of a thing, such as shops, whatever the column's name. */
const FEW_LEVELS = 30;
/** A shorter run of numbers may well be measured. */
const SHORTEST_RUN = 8;
export const SHORTEST_SENTENCE = 6;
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

/** The numbers of jobs or patients that come again: called so, or long and all from one series. */
function looksLikeReferences({ words, filled, distinct, least }: Profile): boolean {
  if (distinct <= FEW_LEVELS || distinct === filled.length) return false;
  if (REFERENCE_NAME.test(words)) {
    return (
      least >= 1000 || shareOfSteps(filled, (step) => step !== 0) * filled.length < 1.2 * distinct
    );
  }
  if (words !== '' || least < 1e5) return false;
  const digits = Array.from(filled, String);
  const lead = mostCommon(digits.map((text) => text[0]));
  const share = (test: (text: string) => boolean): number =>
    digits.filter(test).length / digits.length;
  return share((text) => text[0] === lead) > 0.95 && share((text) => text.endsWith('0')) < 0.3;
}

function judgeNumbers(profile: Profile, isFirst: boolean): LikelyRole | undefined {
  if (DATE_NAME.test(profile.words) && profile.least >= EARLIEST_DATE) return 'timestamp';
  if (!profile.isWhole) return undefined;
  if (countsRows(profile) || avoidsRepeats(profile)) return 'counter';
  if (looksLikeSerials(profile, isFirst)) return 'serial';
  return looksLikeReferences(profile) ? 'subject' : undefined;
}

function judgeTexts(
  { words, filled, distinct }: Profile,
  column: LevelColumn,
): LikelyRole | undefined {
  const stride = Math.ceil(filled.length / 200);
  const texts = Array.from(
    filled.filter((_, i) => i % stride === 0),
    (code) => column.levels[code],
  );
  const share = (test: (text: string) => boolean): number =>
    texts.filter(test).length / texts.length;
  if (share((text) => kindOf(text, () => false) === 'date') >= 0.9) return 'timestamp';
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

export function likelyRole(profile: Profile, isFirst: boolean): LikelyRole | undefined {
  const { column, words, filled, distinct, isWhole } = profile;
  const rows = rowsIn(column);
  if (distinct === 0) return 'empty';
  if (distinct === 1 && filled.length === rows) return 'constant';
  if (column.type === 'date') return 'timestamp';
  if (column.type === 'vector') return undefined;
  if (ID_NAME.test(words) && (isWhole || column.type === 'text') && !holdsKinds(profile)) {
    if (isWhole && countsRows(profile)) return 'counter';
    return distinct < 0.8 * filled.length ? 'subject' : 'serial';
  }
  return hasLevels(column) ? judgeTexts(profile, column) : judgeNumbers(profile, isFirst);
}

/** A word among measurements is a mistake, but among IDs it is only another ID. */
export function areIds(name: string, values: Float64Array): boolean {
  const role = likelyRole(profileOf({ name, type: 'number', values }), false);
  return role === 'counter' || role === 'serial' || role === 'subject';
}
