import type { Label } from '../../base/types';
import { quote } from '../../base/wording';
import { BOOLEAN, spellsOneNumberTwice } from '../../table/cells/kinds';
import { parseNumber, provenMark } from '../../table/cells/numbers';
import { detached, looseLabel, tidy } from '../../table/cells/spelling';
import type { Reading } from '../request/reading';
import { warnOfCodedLabel } from '../table/codes';

const BYTE_CODES = 255;

/** The texts as numbers, unless that would lose something: 007 is a code, and 1e3 may be one. */
function asNumbers(texts: string[]): number[] | undefined {
  const mark = provenMark(texts) ?? '.';
  const numbers = texts.map((text) => parseNumber(text, mark));
  const isExact = (number: number, i: number): boolean =>
    Math.abs(number) <= Number.MAX_SAFE_INTEGER && !/^[-+]?0\d|%$|^\d+,\d{3}$/.test(texts[i]);
  // Adding 0 turns -0 into 0.
  return numbers.every(isExact) && !spellsOneNumberTwice(texts)
    ? numbers.map((number) => number + 0)
    : undefined;
}

function asTyped(texts: string[]): Label[] {
  if (texts.every((text) => BOOLEAN.test(text))) return texts.map((text) => /^t/i.test(text));
  return asNumbers(texts) ?? texts;
}

/** Finds the class that a cell spells, in the type that the model gave it. */
export function classFinder(classes: readonly Label[]): (text: string) => Label | undefined {
  const byText = new Map(classes.map((label) => [tidy(String(label)), label]));
  return (text) => byText.get(tidy(text)) ?? byText.get(String(asTyped([text])[0]));
}

/** Collects a column of labels. Their type is known only once all have been seen. */
export class LabelColumn {
  private readonly codes = new Map<string, number>();
  /** Each row's code plus one, in bytes for as long as they do. */
  private rows: Uint8Array | Uint32Array = new Uint8Array(1024);
  private count = 0;

  /** Adds a row's label if it has occurred before, and says whether it has. */
  addKnown(text: string): boolean {
    const code = this.codes.get(text);
    if (code !== undefined) this.push(code);
    return code !== undefined;
  }

  /** Adds a row's label, or null if it has none. */
  add(text: string | null): void {
    if (text === null) return this.push(-1);
    if (this.addKnown(text)) return;
    this.push(this.codes.size);
    this.codes.set(detached(text), this.codes.size);
  }

  private push(code: number): void {
    const isFull = this.count === this.rows.length;
    if (isFull || (code === BYTE_CODES && this.rows instanceof Uint8Array)) {
      const Codes = Math.max(code, this.codes.size) < BYTE_CODES ? Uint8Array : Uint32Array;
      const larger = new Codes((isFull ? 2 : 1) * this.rows.length);
      larger.set(this.rows);
      this.rows = larger;
    }
    this.rows[this.count++] = code + 1;
  }

  finish(reading: Reading, classes?: readonly Label[]): Array<Label | null> {
    const texts = [...this.codes.keys()].map(tidy);
    let labels = asTyped(texts);
    if (classes) {
      const toClass = classFinder(classes);
      labels = labels.map((label, i) => toClass(texts[i]) ?? label);
    }
    const spellings = new Map<string, string>();
    for (const label of labels) {
      if (typeof label !== 'string') continue;
      const other = spellings.get(looseLabel(label)) ?? label;
      spellings.set(looseLabel(label), other);
      if (other === label) continue;
      reading.note(`${quote(other)} and ${quote(label)} count as two classes.`);
      break;
    }
    if (!classes) warnOfCodedLabel(labels, reading);
    const byCode = [null, ...labels];
    const y = new Array<Label | null>(this.count);
    for (let row = 0; row < this.count; row++) y[row] = byCode[this.rows[row]];
    return y;
  }
}
