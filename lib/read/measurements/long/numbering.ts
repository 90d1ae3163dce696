// Numbers a long table's samples and analytes as they first appear. Such tables are often put
// together from several exports, each with its own way to write a date or a code.
import { quote } from '../../../base/wording';
import { detached, looseLabel } from '../../../table/cells/spelling';
import type { Reading } from '../../request/reading';

/** In capitals these are compounds, and otherwise elements: CO is not cobalt. */
const COMPOUND = /^(?:C[NOS]|H[FOS]|N[HO]|P[MO]|T[BCS])$/;
const DAY_AND_TIME =
  /^(\d{1,4}([-/.])\d\d?\2\d{1,4})(?:[T ](\d\d?):(\d\d)(?::00(?:\.0+)?|(:.*))?)?$/;

/** pandas writes whole numbers as 88128.0 once their column has a gap. */
const withoutZeroFraction = (text: string): string => text.replace(/^(\d+)\.0$/, '$1');

/** One spelling for 3/1/2021, 03/01/2021 and 03/01/2021 0:00:00. */
function usualSpelling(part: string): string {
  const [, day, , hours = '0', minutes = '00', rest = ''] = DAY_AND_TIME.exec(part) ?? [];
  if (day === undefined) return withoutZeroFraction(part);
  const time = ` ${hours.padStart(2, '0')}:${minutes}${rest}`;
  return day.replace(/\b\d\b/g, '0$&') + (time === ' 00:00' ? '' : time);
}

export class SampleNumbering {
  /** Each sample's key as it was first written, with a line end between its parts. */
  readonly texts: string[] = [];
  private readonly numbers = new Map<string, number>();

  of(text: string): number {
    const known = this.numbers.get(text);
    if (known !== undefined) return known;
    const written = detached(text);
    const usual = written.split('\n').map(usualSpelling).join('\n');
    const number = this.numbers.get(usual) ?? this.texts.push(written) - 1;
    this.numbers.set(written, number).set(usual, number);
    return number;
  }
}

interface Spelling {
  analyte: number;
  lines: number;
}

/** Takes spellings that differ in case or by a full stop for one. */
export class AnalyteNumbering {
  private readonly spellings = new Map<string, Spelling>();
  private readonly numbers = new Map<string, number>();

  of(text: string): number {
    const spelling = this.spellings.get(text) ?? this.learn(detached(text));
    spelling.lines++;
    return spelling.analyte;
  }

  /** The analytes' names, each in its commonest spelling. */
  finish(reading: Reading): string[] {
    const names = new Array<string>(this.numbers.size);
    for (const [text, { analyte }] of [...this.spellings].sort((a, b) => b[1].lines - a[1].lines)) {
      const name = (names[analyte] ??= text);
      if (name !== text) reading.note(`${quote(text)} is taken to be ${quote(name)}.`);
    }
    return names;
  }

  private learn(text: string): Spelling {
    const key = COMPOUND.test(text) ? `${text} ` : withoutZeroFraction(looseLabel(text));
    const spelling = { analyte: this.numbers.get(key) ?? this.numbers.size, lines: 0 };
    this.numbers.set(key, spelling.analyte);
    this.spellings.set(text, spelling);
    return spelling;
  }
}
