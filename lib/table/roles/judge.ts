// What a column is for. The label has no say in it, so judging all rows at once leaks nothing.
import { holdsKinds, likelyRole } from './likely';
import { isRemarks, plainRole } from './plain';
import type { ColumnPlace, Glimpse, Profile } from './profile';

const WHY = {
  feature: 'describes the rows',
  empty: 'is empty',
  constant: 'has one value',
  time: 'holds times',
  date: 'holds dates',
  namedDate: 'is named as a date',
  timestamp: 'seems to hold dates or times',
  index: 'holds an index',
  counter: 'counts the rows',
  id: 'holds IDs',
  serial: 'seems to hold IDs',
  group: 'holds IDs that repeat',
  subject: 'seems to hold IDs that repeat',
  kinds: 'holds the IDs of a few kinds of thing',
  name: 'holds names',
  remarks: 'holds remarks',
  text: 'holds names or free text',
  units: 'holds numbers with units',
} as const;

export type Role = keyof typeof WHY;

function judge(glimpse: Glimpse, place: ColumnPlace, profile: Profile): Role {
  const likely = likelyRole(profile, place.isFirst);
  if (likely === 'empty' || likely === 'constant') return likely;
  const plain = plainRole(glimpse, place);
  if (holdsKinds(profile) && (plain ?? 'id') === 'id') return 'kinds';
  if (plain === 'id') return likely === 'counter' ? 'index' : likely === 'subject' ? 'group' : 'id';
  if (plain && plain !== 'namedDate') return plain;
  if (likely === 'text' && isRemarks(glimpse)) return 'remarks';
  return likely ?? plain ?? 'feature';
}

/** Each caller has its own list of the roles that it drops. */
export function roleOf(
  glimpse: Glimpse,
  place: ColumnPlace,
  profile: Profile,
): { role: Role; why: string } {
  const role = judge(glimpse, place, profile);
  return { role, why: WHY[role] };
}
