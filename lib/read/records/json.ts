// JSON and JSON Lines. Only the ends of the records are found here; JSON.parse reads each.
import { messageOf } from '../../base/errors';
import { isRecord } from '../../base/guards';
import { inSlices, Pacer } from '../../base/pacing';
import { option, quote } from '../../base/wording';
import { MACHINE_ROOM } from '../../input/table';
import { requireHeap, requireWithin } from '../../machine/limits';
import { RecordCollector, type RawTable } from '../../table/gather/record-collector';
import type { Reading } from '../request/reading';
import type { Bytes } from '../text/bytes';

type Fields = Record<string, unknown>;

const MAX_RECORD_LENGTH = 1 << 27;
/** What JSON.parse can make of one character, as in a long list of empty objects. */
const HEAP_BYTES_PER_CHARACTER = 24;
/** Comments, and the fence of a Markdown block. */
const REMARK_LINES = /^[ \t]*(?:\/\/|#|```).*$/gm;
const STRING_OR_LITERAL = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|Infinity|-?\d[-+.\deE]*/g;

function encodingOf({ start }: Bytes): string {
  if (start[0] === 0xfe || start[0] === 0) return 'utf-16be';
  return start[0] === 0xff || start[1] === 0 ? 'utf-16le' : 'utf-8';
}

export function looksLikeJson(bytes: Bytes): boolean {
  const start = new TextDecoder(encodingOf(bytes)).decode(bytes.start);
  return /^\s*(?:\{\s*["}]|\[\s*(?:[[{]|\]\s*$))/.test(start.replace(REMARK_LINES, ''));
}

async function* decode(
  bytes: Bytes,
  given: string | undefined,
  reading: Reading,
): AsyncGenerator<string> {
  const encoding = given ?? encodingOf(bytes);
  const attempt = <T>(step: () => T): T => {
    try {
      return step();
    } catch (cause) {
      throw reading.fileError(`is not text in ${encoding}; set ${option('encoding')}`, cause);
    }
  };
  const decoder = attempt(() => new TextDecoder(encoding, { fatal: true }));
  for await (const chunk of bytes.chunks) {
    yield attempt(() => decoder.decode(chunk, { stream: true }));
  }
  yield attempt(() => decoder.decode());
}

/** Python writes NaN for a gap, and a long ID would lose its last digits as a number. */
function mendLiterals(text: string): string {
  if (!/NaN|Infinity|[^.\d]\d{16}/.test(text)) return text;
  return text.replace(STRING_OR_LITERAL, (token) => {
    if (token === 'NaN' || token === 'Infinity') return token === 'NaN' ? 'null' : '1e999';
    return /^-?\d{16,}$/.test(token) ? `"${token}"` : token;
  });
}

/** Cuts text into objects: those of one array, or those that follow each other. */
class RecordScanner {
  private line = 1;
  private startLine = 1;
  private place: 'start' | 'array' | 'lines' | 'end' = 'start';
  private depth = 0;
  private isInString = false;
  private isEscaped = false;
  private isInRemark = false;
  /** The part of the current record that came in earlier pieces. */
  private open = '';

  constructor(
    private readonly reading: Reading,
    private readonly emit: (record: Fields) => void,
  ) {}

  get isArray(): boolean {
    return this.place !== 'lines';
  }

  add(piece: string): void {
    let begin = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece[at];
      if (character === '\n') this.line++;
      if (this.depth === 0) {
        begin = at;
        this.between(character);
      } else if (this.isInString) {
        this.isInString = this.isEscaped || character !== '"';
        this.isEscaped = !this.isEscaped && character === '\\';
      } else if (character === '"') {
        this.isInString = true;
      } else if (character === '{') {
        this.depth++;
      } else if (character === '}' && --this.depth === 0) {
        this.emit(this.parse(this.open + piece.slice(begin, at + 1)));
        this.open = '';
      }
    }
    if (this.depth > 0) this.open += piece.slice(begin);
    const what = `characters in one JSON value of ${this.reading.name}`;
    requireWithin(MAX_RECORD_LENGTH, this.open.length, what, 'save it as an array of records');
  }

  finish(): void {
    if (this.depth > 0) throw this.reading.dataError('the record has no end', this.startLine);
    if (this.place === 'array') throw this.reading.dataError('the file is cut short', this.line);
  }

  private between(character: string): void {
    this.isInRemark = character !== '\n' && (this.isInRemark || '/#`'.includes(character));
    if (this.isInRemark || /[\s,]/.test(character)) return;
    if (character === '{' && this.place !== 'end') {
      [this.depth, this.startLine] = [1, this.line];
      if (this.place === 'start') this.place = 'lines';
    } else if (character === '[' && this.place === 'start') {
      this.place = 'array';
    } else if (character === ']' && this.place === 'array') {
      this.place = 'end';
    } else {
      const wanted = this.place === 'end' ? 'the file must end' : 'a row must be an object, in { }';
      throw this.reading.dataError(`${wanted}, but here is ${quote(character)}`, this.line);
    }
  }

  private parse(text: string): Fields {
    const what = `one JSON value of ${this.reading.name}`;
    requireHeap(HEAP_BYTES_PER_CHARACTER * text.length, what, 'save it as an array of records');
    try {
      return JSON.parse(mendLiterals(text)) as Fields;
    } catch (error) {
      throw this.reading.dataError(`the record is not JSON: ${messageOf(error)}`, this.startLine);
    }
  }
}

/** The records within a file's only object, as web services and pandas lay them out. */
function unwrap(whole: Fields): { records: readonly Fields[]; index?: string } {
  const { columns: names, data } = whole;
  if (Array.isArray(names) && Array.isArray(data) && data.every(Array.isArray)) {
    return {
      records: data.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]]))),
    };
  }
  const entries = Object.entries(whole);
  const lists = entries.flatMap(([, value]) =>
    Array.isArray(value) && value.length > 0 && value.every(isRecord) ? [value] : [],
  );
  if (lists.length === 1) return { records: lists[0] };
  const keysOf = (value: unknown): string[] =>
    value && typeof value === 'object' ? Object.keys(value) : [];
  const keys = keysOf(entries[0]?.[1]);
  const spelt = keys.join();
  if (keys.length === 0 || entries.some(([, cells]) => keysOf(cells).join() !== spelt))
    return { records: [whole] };
  const outer = entries as [string, Fields][];
  const turned = keys.map((key): [string, Fields] => [
    key,
    Object.fromEntries(outer.map(([name, cells]) => [name, cells[key]])),
  ]);
  // A column has one type, and a table has more rows than columns.
  const mixed = (lines: [string, Fields][]): number =>
    lines.filter(
      ([, cells]) =>
        new Set(Object.values(cells).flatMap((cell) => (cell === null ? [] : [typeof cell]))).size >
        1,
    ).length;
  const isByColumn =
    /^\d/.test(spelt) ||
    (!/^\d+$/.test(outer[0][0]) &&
      (Math.sign(mixed(turned)) - Math.sign(mixed(outer)) || keys.length - outer.length) >= 0);
  const rows = isByColumn ? turned : outer;
  const index =
    'index' in rows[0][1] || /^\d+$/.test(rows[0][0]) || /^\d/.test(spelt) ? undefined : 'index';
  return {
    records: rows.map(([name, cells]) => (index ? { index: name, ...cells } : cells)),
    index,
  };
}

export async function readJson(
  bytes: Bytes,
  encoding: string | undefined,
  reading: Reading,
): Promise<RawTable> {
  const collector = new RecordCollector(MACHINE_ROOM);
  // The first record waits for a second, which proves that it is not the whole table.
  let first: Fields | undefined;
  let count = 0;
  const scanner = new RecordScanner(reading, (record) => {
    if (++count === 1) return void (first = record);
    if (first) collector.add(first);
    first = undefined;
    collector.add(record);
  });
  const pacer = new Pacer();
  for await (const piece of decode(bytes, encoding, reading)) {
    scanner.add(piece);
    if (pacer.isDue()) await pacer.pause();
  }
  scanner.finish();
  if (!first) return inSlices(collector.finish());
  const { records, index } = scanner.isArray
    ? { records: [first], index: undefined }
    : unwrap(first);
  await pacer.map(records, (one) => collector.add(one));
  return { ...(await inSlices(collector.finish())), index };
}
