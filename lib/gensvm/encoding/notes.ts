import { describe } from '../../base/errors';
import { formatList } from '../../base/wording';
import type { ColumnCode, Encoding } from '../../table/encode/codes';
import type { LevelCode } from '../../table/encode/levels';

const isLevelCode = (code: ColumnCode): code is LevelCode => code.kind === 'levels';
const indicators = (code: ColumnCode): number => (isLevelCode(code) ? code.levels.length : 0);
const pools = (code: ColumnCode): boolean => isLevelCode(code) && code.pools;

const NOTES: readonly [applies: (code: ColumnCode) => boolean, note: string][] = [
  [(code) => indicators(code) > 0, 'encoded as one indicator per level'],
  [({ kind }) => kind === 'text', 'encoded by the words in it'],
  [({ kind }) => kind === 'vector', 'a list of numbers, scaled as a whole'],
  [({ kind }) => kind === 'date', 'encoded by hour, weekday and month'],
  [(code) => indicators(code) > 0 && pools(code), 'rare levels pooled'],
  [(code) => isLevelCode(code) && code.marksGaps, 'missing values made a level of their own'],
  [
    (code) => code.kind === 'number' && code.marksGaps,
    'missing values filled in with the training median, and marked by an indicator',
  ],
  [(code) => indicators(code) === 0 && pools(code), 'values left out, since none comes twice'],
  [
    (code) => isLevelCode(code) && indicators(code) === 0 && !code.pools,
    'left out, since every value is missing',
  ],
];

/** What was done to which columns, in sentences. */
export function notesOn(encoding: Encoding | null): string[] {
  if (!encoding) return [];
  const show = ({ name }: ColumnCode): string => (encoding.named ? describe(name) : name);
  return NOTES.flatMap(([applies, note]) => {
    const names = encoding.columns.filter(applies).map(show);
    if (names.length === 0) return [];
    return `${names.length > 1 ? 'columns' : 'column'} ${formatList(names, 20)}: ${note}`;
  });
}
