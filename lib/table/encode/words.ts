import { inRanges, type Steps } from '../../base/steps';
import { asLevels, MISSING, type LevelColumn, type TableColumn } from '../columns';
import type { Block, Code, Coding } from './coding';

/** TF-IDF: a feature for each of `words`, with all of a row's together of length 1. */
export interface WordCode extends Code {
  kind: 'text';
  words: string[];
  /** Larger for a rarer word. */
  weights: number[];
}

const MOST_WORDS = 30_000;
const USUAL_WORDS_IN_A_TEXT = 20;
const UNSPACED =
  '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}\\p{sc=Tibetan}ー';
const TOKEN = new RegExp(
  `([${UNSPACED}]+)|(?:(?![${UNSPACED}])[\\p{L}\\p{M}\\p{N}])+|[\\p{Sc}\\p{So}!?]`,
  'gu',
);

/** Words in lower case. A script without spaces gives its characters, and each two and three in a row. */
export function tokensIn(text: string): string[] {
  const tokens: string[] = [];
  for (const [token, unspaced] of text.normalize('NFKC').toLowerCase().matchAll(TOKEN)) {
    // A long number says more by its length than by its digits.
    if (!unspaced) tokens.push(token.replace(/\d{3,}/g, (digits) => '0'.repeat(digits.length)));
    const characters = [...(unspaced ?? '')];
    characters.forEach((_, end) => {
      for (let start = Math.max(0, end - 2); start <= end; start++)
        tokens.push(characters.slice(start, end + 1).join(''));
    });
  }
  return tokens;
}

/** The texts of a column are cut once, however many splits learn from them. */
const cut = new WeakMap<readonly string[], Map<string, number>[]>();

function countsIn({ levels }: LevelColumn, code: number): Map<string, number> {
  const known = cut.get(levels) ?? [];
  cut.set(levels, known);
  if (known[code]) return known[code];
  const counts = new Map<string, number>();
  for (const token of tokensIn(levels[code])) counts.set(token, (counts.get(token) ?? 0) + 1);
  return (known[code] = counts);
}

function* learn(column: LevelColumn, rows: Int32Array): Steps<WordCode | null> {
  const texts = new Map<string, number>();
  const count = (begin: number, end: number): void => {
    for (const row of rows.subarray(begin, end)) {
      if (column.codes[row] === MISSING) continue;
      for (const word of countsIn(column, column.codes[row]).keys())
        texts.set(word, (texts.get(word) ?? 0) + 1);
    }
  };
  yield* inRanges(rows.length, count, 200);
  const common = [...texts].filter(([, times]) => times > 1);
  common.sort(([a, inA], [b, inB]) => inB - inA || (a < b ? -1 : 1)).splice(MOST_WORDS);
  if (common.length === 0) return null;
  const weights = common.map(([, times]) => 1 + Math.log((1 + rows.length) / (1 + times)));
  return {
    kind: 'text',
    name: column.name,
    words: common.map(([word]) => word),
    weights,
    marksGaps: false,
  };
}

const places = new WeakMap<WordCode, Map<string, number>>();

function block(code: WordCode, given: TableColumn): Block {
  const column = asLevels(given);
  const placeOf = places.get(code) ?? new Map(code.words.map((word, at) => [word, at]));
  places.set(code, placeOf);
  return {
    entries: 10 * USUAL_WORDS_IN_A_TEXT * column.codes.length,
    write(row, first, put) {
      if (column.codes[row] === MISSING) return;
      const entries: [place: number, value: number][] = [];
      let squares = 0;
      for (const [word, times] of countsIn(column, column.codes[row])) {
        const at = placeOf.get(word);
        if (at === undefined) continue;
        const value = (1 + Math.log(times)) * code.weights[at];
        entries.push([at, value]);
        squares += value * value;
      }
      for (const [at, value] of entries.sort((a, b) => a[0] - b[0]))
        put(row, first + at, value / Math.sqrt(squares));
    },
    isGap: () => false,
  };
}

export const wordCoding: Coding<WordCode, LevelColumn> = {
  learn,
  names: ({ name, words }) => words.map((word) => `${name}: ${word}`),
  perRow: ({ words }) => Math.min(words.length / 8, USUAL_WORDS_IN_A_TEXT),
  block,
};
