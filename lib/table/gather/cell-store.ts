import { compareLabels } from '../../base/order';
import { each, inRanges, sorted, type Steps } from '../../base/steps';
import { MAX_GRADES } from '../cells/kinds';
import { MISSING, type LevelColumn } from '../columns';
import type { Room } from '../room';

/** A column before its type is known. A row has a number, or a position in `texts`, or neither. */
export interface Cells {
  /** May be empty if no row has a number. */
  numbers: Float64Array;
  /** Empty if no row has a text. */
  codes: Int32Array;
  texts: string[];
}

/** An entry of the Map, and of the lists that are made of it. */
const HEAP_BYTES_PER_TEXT = 150;
const HEAP_BYTES_PER_CHECK = 1 << 22;

// Shared, since making a typed array is most of what it costs to read a single record.
const [NO_NUMBERS, NO_CODES] = [new Float64Array(0), new Int32Array(0)];

function resized<A extends Float64Array | Int32Array>(array: A, length: number, filler: number): A {
  if (length === array.length) return array;
  const other = new (array.constructor as new (length: number) => A)(length);
  if (length > array.length) other.fill(filler, array.length).set(array);
  else other.set(array.subarray(0, length));
  return other;
}

let lastGrowth = 0;

/** From 1.5 to 2. At one rate, all columns of a table would copy themselves in the same row. */
function nextGrowth(): number {
  lastGrowth = (lastGrowth + Math.SQRT2) % 1;
  return 1.5 + lastGrowth / 2;
}

/** Collects cells when the number of rows is not known. A row that is never set is missing. */
export class CellStore {
  private numbers = NO_NUMBERS;
  private codes = NO_CODES;
  private codeOf: Map<string, number> | undefined;
  private readonly growth = nextGrowth();
  private heapBytes = 0;
  private heapBytesChecked = 0;

  constructor(
    private readonly name: string,
    private readonly room: Room,
  ) {}

  /** Makes room ahead for so many numbers. */
  expectNumbers(rows: number): void {
    this.numbers = resized(this.numbers, this.lengthFor(rows), NaN);
  }

  setNumber(row: number, value: number): void {
    if (row >= this.numbers.length) this.numbers = resized(this.numbers, this.lengthFor(row), NaN);
    this.numbers[row] = value;
  }

  /** Sets the row if the text has occurred before, and says whether it has. */
  setKnownText(row: number, text: string): boolean {
    const code = this.codeOf?.get(text);
    if (code === undefined) return false;
    if (row >= this.codes.length) this.codes = resized(this.codes, this.lengthFor(row), MISSING);
    this.codes[row] = code;
    return true;
  }

  setText(row: number, text: string): void {
    if (this.setKnownText(row, text)) return;
    this.codeOf ??= new Map();
    this.heapBytes += HEAP_BYTES_PER_TEXT + 2 * text.length;
    if (this.heapBytes > this.heapBytesChecked + HEAP_BYTES_PER_CHECK) {
      this.room.forTexts(this.codeOf.size, this.heapBytes, this.name);
      this.heapBytesChecked = this.heapBytes;
    }
    this.codeOf.set(text, this.codeOf.size);
    this.setKnownText(row, text);
  }

  finish(rows: number): Cells {
    const { numbers, codes } = this;
    return {
      numbers: numbers.length > 0 ? resized(numbers, rows, NaN) : numbers,
      codes: codes.length > 0 ? resized(codes, rows, MISSING) : codes,
      texts: [...(this.codeOf?.keys() ?? [])],
    };
  }

  private lengthFor(row: number): number {
    return Math.floor(this.growth * (row + 1));
  }
}

/** A row's number, or what `spelt` makes of its text. NaN if it has neither. */
export function toNumbers(
  { numbers, codes }: Cells,
  rows: number,
  spelt: readonly number[] = [],
): Float64Array {
  const values = numbers.length > 0 ? numbers : new Float64Array(rows).fill(NaN);
  codes.forEach((code, row) => code !== MISSING && (values[row] = spelt[code] ?? NaN));
  return values;
}

const byCodeUnits = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** Every value as a level. The levels are sorted, so that the order of the rows does not matter. */
export function* toLevels(
  name: string,
  { numbers, codes, texts }: Cells,
  rows: number,
  spell: (value: number) => string = String,
): Steps<LevelColumn> {
  const spelt = texts.slice();
  const codeOfNumber = new Map<number, number>();
  yield* each(numbers, (value) => {
    if (!Number.isNaN(value) && !codeOfNumber.has(value))
      codeOfNumber.set(value, spelt.push(spell(value)) - 1);
  });
  // Without surrogates, the order of code units is that of code points, and far quicker.
  const compare = spelt.some((text) => /[\ud800-\udfff]/.test(text)) ? compareLabels : byCodeUnits;
  const order = yield* sorted([...spelt.keys()], (a, b) => compare(spelt[a], spelt[b]));
  const levels: string[] = [];
  const positions = new Int32Array(spelt.length);
  yield* each(order, (code) => {
    if (spelt[code] !== levels[levels.length - 1]) levels.push(spelt[code]);
    positions[code] = levels.length - 1;
  });
  const coded = new Int32Array(rows);
  yield* inRanges(rows, (begin, end) => {
    for (let row = begin; row < end; row++) {
      const code =
        row < codes.length && codes[row] !== MISSING ? codes[row] : codeOfNumber.get(numbers[row]);
      coded[row] = code === undefined ? MISSING : positions[code];
    }
  });
  const isBoolean = levels.length > 0 && levels.every((level) => /^(?:true|false)$/.test(level));
  return { name, type: isBoolean ? 'boolean' : 'text', levels, codes: coded };
}

/** Whether a column with these numbers, and NaN elsewhere, is measured, so that its words are mistakes. */
export function wordsAreStray(values: Float64Array, words: number): boolean {
  const numbers = values.filter((value) => !Number.isNaN(value));
  const hasFractions = !numbers.every(Number.isInteger);
  const distinct = new Set<number>();
  const areMany = numbers.some((value) => distinct.add(value).size > MAX_GRADES);
  if (areMany) return hasFractions ? 9 * numbers.length >= words : numbers.length >= 9 * words;
  return numbers.length >= words && (hasFractions || words === 1);
}
