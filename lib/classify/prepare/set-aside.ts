import type { Role } from '../../table/roles/judge';

/** Each reason in words, for one column and for several. Saved results hold the keys. */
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

/** The roles that a classifier does not learn from. */
export const SET_ASIDE: Partial<Record<Role, Reason>> = {
  empty: 'empty',
  constant: 'constant',
  index: 'counter',
  counter: 'counter',
  id: 'id',
  serial: 'id',
  group: 'group',
  subject: 'group',
  time: 'date',
  date: 'date',
  timestamp: 'date',
  units: 'units',
  name: 'text',
  remarks: 'text',
  text: 'text',
};
