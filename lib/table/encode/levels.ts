import { compareLabels } from '../../base/order';
import { inRanges, type Steps } from '../../base/steps';
import { isNaACode, marksGap, Missing } from '../cells/missing';
import { tidy, usualSpellings } from '../cells/spelling';
import { MISSING, valueAt, type LevelColumn, type TableColumn } from '../columns';
import { codesAmong, levelFinder, UNSEEN } from '../match/levels';
import { indicatorBlock, type Block, type Code, type Coding, type Setting } from './coding';

/** An indicator for each of `levels`. Any other level sets none. */
export interface LevelCode extends Code {
  kind: 'levels';
  levels: string[];
  /** Whether the training rows had other levels, too rare for an indicator. */
  pools: boolean;
  /** Those, if they are few. Among more, a new level is nothing to wonder at. */
  rare: string[] | null;
}

/** The most indicators that one column gets. */
const MOST_LEVELS = 100;
/** Among more levels than this, one that a single row has is a name rather than a kind. */
const FEW_LEVELS = 20;
/** More levels than this are names, whose spellings are not worth comparing. */
const MOST_COMPARED = 5000;

/** Moves the counts of other spellings to the usual one, and returns that of the texts that mark a gap. */
function mergeCounts(levels: readonly string[], counts: Int32Array): number {
  const tidied = levels.map(tidy);
  const takesNa = tidied.includes('NA') && isNaACode(tidied);
  const usual = usualSpellings(tidied, counts);
  let gaps = 0;
  counts.slice().forEach((count, code) => {
    const isGap = marksGap(tidied[code]) && !(takesNa && tidied[code] === 'NA');
    counts[code] -= count;
    if (isGap) gaps += count;
    else counts[usual[code]] += count;
  });
  return gaps;
}

/** Rare levels are pooled by giving them no indicator, as one that the model never saw has none. */
function* learn(
  { name, levels, codes, verbatim }: LevelColumn,
  rows: Int32Array,
): Steps<LevelCode | null> {
  const counts = new Int32Array(levels.length);
  let gaps = 0;
  yield* inRanges(rows.length, (begin, end) => {
    for (let i = begin; i < end; i++) {
      if (codes[rows[i]] === MISSING) gaps++;
      else counts[codes[rows[i]]]++;
    }
  });
  if (!verbatim && levels.length <= MOST_COMPARED) gaps += mergeCounts(levels, counts);
  const seen = counts.map((_, code) => code).filter((code) => counts[code] > 0);
  if (seen.length === 0) return null;
  yield;
  const commonFirst = (a: number, b: number): number =>
    counts[b] - counts[a] || compareLabels(levels[a], levels[b]);
  const kept =
    seen.length <= FEW_LEVELS
      ? seen
      : seen
          .filter((code) => counts[code] > 1)
          .sort(commonFirst)
          .slice(0, MOST_LEVELS)
          .sort();
  const textsOf = (some: Int32Array): string[] =>
    Array.from(some, (code) => (verbatim ? levels[code] : tidy(levels[code])));
  const rare =
    seen.length - kept.length <= FEW_LEVELS
      ? textsOf(seen.filter((code) => !kept.includes(code)))
      : null;
  return {
    kind: 'levels',
    name,
    levels: textsOf(kept),
    pools: kept.length < seen.length,
    rare,
    marksGaps: gaps > 0,
  };
}

function block(
  { levels, rare }: LevelCode,
  column: TableColumn,
  { dialect, doubt }: Setting,
): Block {
  const codes = codesAmong(column, levels);
  const missing = dialect?.missing && new Missing(dialect.missing);
  if (!missing && !(doubt && rare)) return indicatorBlock(codes);
  for (let row = codes.indexOf(UNSEEN); row >= 0; row = codes.indexOf(UNSEEN, row + 1)) {
    const text = String(valueAt(column, row));
    if (missing?.asText(text.trim())) codes[row] = MISSING;
    else if (rare && levelFinder(rare)(text) === undefined) doubt?.(row, 'unknownLevel');
  }
  return indicatorBlock(codes);
}

export const levelCoding: Coding<LevelCode, LevelColumn> = {
  learn,
  names: ({ name, levels }) => levels.map((level) => `${name}=${level}`),
  perRow: ({ levels }) => Math.sign(levels.length),
  block,
};
