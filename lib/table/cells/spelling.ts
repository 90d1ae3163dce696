/** A long cell is a view of its block of text, and keeping it would keep the whole file in memory. */
export function detached(cell: string): string {
  // Slicing a joined string first copies it into one piece.
  return cell.length > 12 ? ` ${cell}`.slice(1) : cell;
}

const TIDY = /^[!-~]+(?: [!-~]+){0,20}$/;

/** One spelling for a name or a label, however its accents and spaces were typed. */
export function tidy(text: string): string {
  return TIDY.test(text) ? text : text.normalize('NFC').replace(/\s+/g, ' ').trim();
}

/** The key under which two spellings of a column's name match. */
export function looseName(name: string): string {
  // Upper case, because it also folds ß into SS.
  return tidy(name.normalize('NFKC')).toUpperCase();
}

/** The same for a label or an analyte in a cell, which may also be typed with a full stop. */
export const looseLabel = (label: string): string => looseName(label).replace(/\.$/, '');

/** What is left of a label without its case, its width, its spacing and a final full stop. */
export function spellingKey(label: string): string {
  const tidied = label.normalize('NFKC').replace(/\s+/g, ' ').trim();
  return tidied.replace(/(?<=[\p{L}\p{N})]) ?[.,;。]$/u, '').toUpperCase();
}

/** Two spellings are both meant if the rarer has this many rows, and this share of the other's. */
const COMMON = { rows: 10, share: 0.2 };

/** Aa and AA are genotypes, and hid and hId two vowels, unless one is a rare slip, or one of many. */
function areBothMeant(
  usual: string,
  other: string,
  rows: number,
  usualRows: number,
  spellings: number,
): boolean {
  const letters = (text: string): string => text.normalize('NFKC').replace(/[^\p{L}]/gu, '');
  const key = spellingKey(usual);
  if (letters(usual) === letters(other) || /^(?:YES|NO|TRUE|FALSE)$/.test(key)) return false;
  return (
    rows >= COMMON.share * usualRows &&
    (key.length <= 2 || (rows >= COMMON.rows && spellings === 2))
  );
}

/** For each text, the position of the commonest one that differs from it only in how it was typed. */
export function usualSpellings(texts: readonly string[], counts: ArrayLike<number>): Int32Array {
  const usual = new Int32Array(texts.length).map((_, at) => at);
  const meant = new Map<string, number[]>();
  const keys = texts.map(spellingKey);
  const spellings = new Map<string, Set<string>>();
  texts.forEach((text, at) =>
    spellings.set(keys[at], (spellings.get(keys[at]) ?? new Set<string>()).add(tidy(text))),
  );
  for (const at of usual
    .filter((at) => counts[at] > 0)
    .sort((a, b) => counts[b] - counts[a] || a - b)) {
    const key = keys[at];
    const others = meant.get(key) ?? [];
    usual[at] =
      others.find(
        (other) =>
          !areBothMeant(
            texts[other],
            texts[at],
            counts[at],
            counts[other],
            spellings.get(key)?.size ?? 0,
          ),
      ) ?? at;
    if (usual[at] === at) meant.set(key, [...others, at]);
  }
  return usual;
}

/** Whether any two of the texts differ only in how they were typed. */
export const haveLikeSpellings = (texts: readonly string[]): boolean =>
  new Set(texts.map(spellingKey)).size < texts.length;
