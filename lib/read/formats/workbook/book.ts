// What all the sheets of a workbook share: their list, the texts, and the formats that mean a date.
import { posix } from 'node:path';
import { requireHeap } from '../../../machine/limits';
import { SERIAL_EPOCH } from '../../../table/cells/dates';
import { detached } from '../../../table/cells/spelling';
import type { Reading } from '../../request/reading';
import type { Archive } from './archive';

export interface SheetEntry {
  name: string;
  path: string;
  isHidden: boolean;
}

type NumberStyle = 'number' | 'date' | 'duration';

export interface Book {
  /** Worksheets only: a chart on a sheet of its own has no cells. */
  sheets: SheetEntry[];
  strings: string[];
  /** For each cell style, what it shows a number as. */
  styles: NumberStyle[];
  /** The serial number of 1970-01-01. */
  epoch: number;
}

interface Relationship {
  id: string;
  type: string;
  path: string;
}

const DAYS_FROM_1900_TO_1904 = 1462;
const BUILT_IN_DATES = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
];

/** Counts what is kept in JavaScript's heap, so that too much is refused before V8 aborts. */
export class HeapCount {
  private bytes = 0;
  private checkAt = 4e6;

  add(textLength: number): void {
    this.bytes += 32 + textLength;
    if (this.bytes < this.checkAt) return;
    this.checkAt = this.bytes + 4e6;
    requireHeap(1.5 * this.checkAt, 'the workbook', 'save the sheet as CSV');
  }
}

/** Excel writes a character that XML cannot hold as `_x000D_`. */
export function cellText(stored: string): string {
  const text = stored.replace(/_x([\dA-F]{4})_/g, (_, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
  return detached(text.trim());
}

async function readRelationships(archive: Archive, part: string): Promise<Relationship[]> {
  const folder = posix.dirname(`/${part}`);
  const path = posix.join(folder, '_rels', `${posix.basename(part)}.rels`).slice(1);
  const found: Relationship[] = [];
  if (!archive.has(path)) return found;
  await archive.visit(path, {
    open(name, attributes) {
      if (name !== 'Relationship') return;
      const { Id: id = '', Type = '', Target = '' } = attributes;
      found.push({ id, type: posix.basename(Type), path: posix.resolve(folder, Target).slice(1) });
    },
  });
  return found;
}

async function readStrings(archive: Archive, path: string, heap: HeapCount): Promise<string[]> {
  const strings: string[] = [];
  let [text, isInText, isPhonetic] = ['', false, false];
  await archive.visit(path, {
    open(name) {
      isInText = name === 't' && !isPhonetic;
      isPhonetic ||= name === 'rPh';
    },
    text(piece) {
      if (!isInText) return;
      heap.add(piece.length);
      text += piece;
    },
    close(name) {
      isInText = false;
      isPhonetic &&= name !== 'rPh';
      if (name !== 'si') return;
      heap.add(0);
      strings.push(cellText(text));
      text = '';
    },
  });
  return strings;
}

function isDateFormat(id: number, code: string | undefined): boolean {
  if (code === undefined) return BUILT_IN_DATES.some(([first, last]) => id >= first && id <= last);
  // Quoted and escaped text, colours and locales have letters that mean nothing.
  const symbols = code
    .slice(0, 255)
    .replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General/gi, '');
  return /[dmyhs]/i.test(symbols) && !/[#?]|(?<![.0])0/.test(symbols);
}

const BUILT_IN_DURATION = 46;

function styleOf(id: number, code: string | undefined): NumberStyle {
  if (code === undefined ? id === BUILT_IN_DURATION : /\[(?:h+|m+|s+)\]/i.test(code))
    return 'duration';
  return isDateFormat(id, code) ? 'date' : 'number';
}

async function readStyles(archive: Archive, path: string): Promise<NumberStyle[]> {
  const codes = new Map<number, string>();
  const styles: NumberStyle[] = [];
  let section = '';
  await archive.visit(path, {
    open(name, attributes) {
      if (name === 'numFmts' || name === 'cellXfs') section = name;
      if (!section || (name !== 'numFmt' && name !== 'xf')) return;
      const { numFmtId = 0, formatCode = '' } = attributes;
      const id = Number(numFmtId);
      if (name === 'numFmt') codes.set(id, formatCode);
      else styles.push(styleOf(id, codes.get(id)));
    },
    close(name) {
      if (name === section) section = '';
    },
  });
  return styles;
}

export async function readBook(archive: Archive, heap: HeapCount, reading: Reading): Promise<Book> {
  const main = (await readRelationships(archive, '')).find(({ type }) => type === 'officeDocument');
  const path = main?.path ?? 'xl/workbook.xml';
  if (!archive.has(path) || !/book\d*\.xml$/i.test(path)) {
    throw reading.fileError(
      'is a ZIP archive, but not an .xlsx workbook; unpack it, or save it as .xlsx or CSV',
    );
  }
  const parts = await readRelationships(archive, path);
  const byId = new Map(parts.map((part) => [part.id, part]));
  const sheets: SheetEntry[] = [];
  let epoch = SERIAL_EPOCH;
  await archive.visit(path, {
    open(name, attributes) {
      if (name === 'workbookPr' && /^(?:1|true)$/.test(attributes.date1904 ?? '')) {
        epoch = SERIAL_EPOCH - DAYS_FROM_1900_TO_1904;
      }
      if (name !== 'sheet') return;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const part = byId.get(id ?? '');
      if (part?.type !== 'worksheet') return;
      const isHidden = /hidden/i.test(attributes.state ?? '');
      sheets.push({ name: attributes.name ?? '', path: part.path, isHidden });
    },
  });
  const [strings, styles] = ['sharedStrings', 'styles'].map(
    (wanted) => parts.find((part) => part.type === wanted && archive.has(part.path))?.path,
  );
  return {
    sheets,
    strings: strings ? await readStrings(archive, strings, heap) : [],
    styles: styles ? await readStyles(archive, styles) : [],
    epoch,
  };
}
