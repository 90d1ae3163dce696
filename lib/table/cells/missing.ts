import { markOf, parseEitherWay } from './numbers';

// Not Na, which is sodium.
const USUAL = /^(?:NA|na|NaN|nan|NAN|N\/A|n\/a|n\.a\.|#N\/A|<NA>|NULL|null|\.|\?)$/;
export const DASHES = /^[-–—]{1,3}$/;

/** Whether a trimmed cell is missing where a number belongs, whatever the options say. */
export function isUsuallyMissing(text: string): boolean {
  return text === '' || USUAL.test(text) || DASHES.test(text) || text === 'None';
}

/** Whether a trimmed cell is missing among texts, where None and a dash may be levels. */
export const marksGap = (text: string): boolean => text === '' || USUAL.test(text);

/** Whether NA is one of a column's short codes, as North America is beside EU and AS. */
export function isNaACode(texts: Iterable<string>): boolean {
  const others = [...new Set(texts)].filter((text) => !marksGap(text));
  return (
    others.length > 1 &&
    others.every((text) => /^[A-Z]{2}$/.test(text) && !/^(?:NO|OK)$/.test(text))
  );
}

/** What means missing in one file. */
export class Missing {
  /** The caller's numeric codes, which match by value: -999 is also -999.0 and -999,00. */
  readonly codes: readonly number[];
  private readonly texts: Set<string> | undefined;

  constructor(given: readonly (string | number)[] | undefined) {
    const texts = given?.map((text) => String(text).trim());
    this.texts = texts && new Set(texts);
    this.codes = (texts ?? []).map(parseEitherWay).filter(Number.isFinite);
  }

  /** Among labels and other texts, where the caller's list replaces the usual one: NA may be a class. */
  asText(text: string): boolean {
    if (text === '') return true;
    if (!this.texts) return USUAL.test(text);
    if (this.texts.has(text)) return true;
    // Whether -9.999 is the code -9999 is for its column's decimal mark to say.
    return (
      this.codes.length > 0 &&
      this.codes.includes(parseEitherWay(text)) &&
      markOf(text) !== 'either'
    );
  }

  asNumber(text: string): boolean {
    return isUsuallyMissing(text) || (this.texts !== undefined && this.asText(text));
  }
}
