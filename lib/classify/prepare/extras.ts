// Texts and dates, which a classifier learns from only where that clearly helps.
import { hasLevels, type TableColumn } from '../../table/columns';
import { asCalendar } from '../../table/encode/calendar';
import { isOptional, kindFor } from '../../table/encode/codes';
import { tokensIn } from '../../table/encode/words';
import type { Profile } from '../../table/roles/profile';
import type { Reason } from './set-aside';

const NAME = /(?:^| )(?:(?:sur|user|first|last|full)?names?|id|author|address|e ?mail|url|phone)$/;
const LEAST_TOKENS = 3;

export const isExtra = (column: TableColumn): boolean => isOptional(kindFor(column));

/** A column that was set aside, in the form in which it could be learnt from. A name or an ID has none. */
export function asExtra(
  { column, words, filled }: Profile,
  reason: Reason,
): TableColumn | undefined {
  if (reason === 'date') return asCalendar(column);
  if (reason !== 'text' || !hasLevels(column) || NAME.test(words)) return undefined;
  const sample = Array.from(filled.subarray(0, 200), (code) => column.levels[code]);
  const areSentences =
    sample.filter(
      (text) =>
        tokensIn(text).length >= LEAST_TOKENS && (/\S\s+\S/.test(text) || !/[ -~]/.test(text)),
    ).length >=
    sample.length / 3;
  // Names are capitalised word for word.
  const areNames =
    sample.filter(
      (text) =>
        text.length < 40 && text.split(/\s+/).every((word) => /^\p{Lu}(?:\p{Ll}|\.|$)/u.test(word)),
    ).length >=
    0.8 * sample.length;
  return areSentences && !areNames ? { ...column, asWords: true } : undefined;
}
