import { isAscii, isUtf8 } from 'node:buffer';
import { option, quote } from '../../base/wording';
import type { Reading } from '../request/reading';
import type { TextBlock } from '../request/types';
import type { Bytes } from './bytes';

const MAX_LINE_LENGTH = 1 << 26;

const BYTE_ORDER_MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

/** Byte-order marks, NULs, and the Ctrl-Z with which DOS programs end a file. */
const STRAY_CHARACTERS = ['\ufeff', '\0', '\x1a'];

const loadIconv = (): typeof import('iconv-lite') => require('iconv-lite');

function markedEncoding(start: Buffer): string | undefined {
  const hex = start.toString('hex', 0, 4);
  return BYTE_ORDER_MARKS.find(([mark]) => hex.startsWith(mark))?.[1];
}

// Digits and separators in UTF-16 leave every other byte zero.
function unmarkedUtf16(start: Buffer): string | undefined {
  const zeros = [0, 0];
  const length = Math.min(start.length, 4096);
  for (let at = 0; at < length; at++) if (start[at] === 0) zeros[at % 2]++;
  if (zeros[1] > length / 4 && zeros[0] < zeros[1] / 8) return 'utf-16le';
  if (zeros[0] > length / 4 && zeros[1] < zeros[0] / 8) return 'utf-16be';
  return undefined;
}

async function* decodeAs(encoding: string, bytes: Bytes, reading: Reading): AsyncGenerator<string> {
  const iconv = loadIconv();
  const name: string = encoding;
  if (!iconv.encodingExists(encoding)) {
    throw reading.optionError(`encoding must be one such as "windows-1250", but is ${quote(name)}`);
  }
  const decoder = iconv.getDecoder(encoding);
  for await (const chunk of bytes.chunks) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}

/** The same bytes, cut only after an ASCII one, so that no character or word is split. */
async function* cutAtAscii(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const held: Buffer[] = [];
  for await (const chunk of chunks) {
    const end = chunk.findLastIndex((byte) => byte < 0x80) + 1;
    const whole = chunk.subarray(0, end);
    if (end > 0) yield held.length > 0 ? Buffer.concat([...held.splice(0), whole]) : whole;
    if (end < chunk.length) held.push(chunk.subarray(end));
  }
  yield Buffer.concat(held);
}

// Western text has its accents singly or in pairs. Longer runs, unassigned codes and symbols
// inside words come from another code page.
const NOT_WESTERN = /[^\0-\x7f]{3}|\ufffd|[a-z][¹³¿£¥¯¾¼][a-z]/i;

/** UTF-8, or else Windows-1252. Text that is neither gets U+FFFD, which `readText` reports. */
async function* decodeUnmarked(
  bytes: Bytes,
  reading: Reading,
  usual?: string,
): AsyncGenerator<string> {
  let encoding: 'utf-8' | 'windows-1252' | undefined;
  let decoder: { write(bytes: Buffer): string } | undefined;
  for await (const chunk of cutAtAscii(bytes.chunks)) {
    if (!encoding && !isAscii(chunk)) {
      const hasUtf8 = isUtf8(chunk) || /[\x80-\ufffc]/.test(chunk.toString());
      encoding = hasUtf8 ? 'utf-8' : 'windows-1252';
    }
    if (encoding !== 'windows-1252') {
      yield chunk.toString();
    } else if (usual && !/^utf/i.test(usual) && loadIconv().encodingExists(usual)) {
      reading.options.encoding = usual;
      yield (decoder ??= loadIconv().getDecoder(usual)).write(chunk);
    } else if (!isAscii(chunk) && isUtf8(chunk)) {
      yield chunk.toString().replace(/[\x80-\uffff]/, '\ufffd');
    } else {
      reading.note(
        `The text is not UTF-8, so it is read as Windows-1252; ${option('encoding')} names another.`,
      );
      reading.options.encoding = encoding;
      yield loadIconv().decode(chunk, encoding).replace(NOT_WESTERN, '\ufffd');
    }
  }
}

export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Decodes a file into blocks of whole lines, with every kind of line end made `\n`. */
export async function* readText(
  bytes: Bytes,
  givenEncoding: string | undefined,
  reading: Reading,
  usualEncoding?: string,
): AsyncGenerator<TextBlock> {
  const encoding = markedEncoding(bytes.start) ?? givenEncoding ?? unmarkedUtf16(bytes.start);
  // eslint-disable-next-line no-control-regex
  if (!encoding && /[\0-\x08]{2}[^]*[\x01-\x08]/.test(bytes.start.toString('latin1', 0, 4096))) {
    throw reading.fileError('is not a text file or an .xlsx workbook; save it as CSV');
  }
  if (encoding) reading.options.encoding = encoding;
  const pieces = encoding
    ? decodeAs(encoding, bytes, reading)
    : decodeUnmarked(bytes, reading, usualEncoding);

  let line = 1;
  const toBlock = (raw: string): TextBlock => {
    let text = raw.includes('\r') ? raw.replace(/\r\n?/g, '\n') : raw;
    for (const stray of STRAY_CHARACTERS)
      if (text.includes(stray)) text = text.replaceAll(stray, '');
    const bad = givenEncoding ? -1 : text.indexOf('\ufffd');
    if (bad >= 0) {
      throw reading.fileError(
        `has text on line ${line + countLines(text.slice(0, bad))} whose encoding is unclear; ` +
          `save it as UTF-8, or name its encoding with ${option('encoding')}`,
      );
    }
    const block = { text, line };
    line += countLines(text);
    return block;
  };

  let open = '';
  for await (const piece of pieces) {
    // A final \r may be the first half of \r\n.
    const end = piece.lastIndexOf('\n') + 1 || piece.slice(0, -1).lastIndexOf('\r') + 1;
    if (end > 0) yield toBlock(open + piece.slice(0, end));
    open = end > 0 ? piece.slice(end) : open + piece;
    if (open.length > MAX_LINE_LENGTH) throw reading.dataError('the line has no end', line);
  }
  if (open) yield toBlock(`${open}\n`);
}

/** Calls `visit` with each line and its number. */
export function forEachLine(block: TextBlock, visit: (text: string, line: number) => void): void {
  const lines = block.text.split('\n');
  for (let i = 0; i < lines.length - 1; i++) visit(lines[i], block.line + i);
}
