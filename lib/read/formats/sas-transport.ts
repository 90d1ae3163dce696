// SAS transport files (.xpt), versions 5 and 8: header records of 80 bytes, a description of each
// variable, and then rows of a fixed length, with numbers in IBM's hexadecimal floating point.
import { isUtf8 } from 'node:buffer';
import { DAY_MS, formatDate } from '../../table/cells/dates';
import type { Reading } from '../request/reading';
import type { DeclaredColumn, Row, RowSource } from '../request/types';
import type { Bytes } from '../text/bytes';

const RECORD = 80;
const BLANK = 0x20;
const MAX_HEADER_BYTES = 1 << 24;
const SAS_EPOCH = Date.UTC(1960, 0, 1);
const DAY_FORMAT =
  /^(?:DATE|(?:YYMMDD|MMDDYY|DDMMYY)[A-Z]?|[BE]8601DA|IS8601DA|MONYY|WEEKDATE|WORDDATE)$/;
const MOMENT_FORMAT = /^(?:DATETIME|DATEAMPM|[BE]8601DT|IS8601DT)$/;
const TIME_FORMAT = /^(?:TIME|TIMEAMPM|HHMM|TOD|[BE]8601TM)$/;

const heading = (name: string): string => `HEADER RECORD*******${name}`;

export const looksLikeSasTransport = (start: string): boolean => start.startsWith(heading('LIB'));

interface Variable extends DeclaredColumn {
  read(rows: Buffer, rowStart: number): string;
  end: number;
}

/** A sign, a power of 16 and a fraction, whose last bytes a short variable leaves out. */
function readIbmNumber(bytes: Buffer, at: number, length: number): number {
  let [high, low] = [0, 0];
  for (let i = 1; i < 8; i++) {
    const byte = i < length ? bytes[at + i] : 0;
    if (i < 4) high = 256 * high + byte;
    else low = 256 * low + byte;
  }
  const first = bytes[at];
  // With no fraction, a point, an underscore or a letter marks a missing value.
  if (high === 0 && low === 0) return /[._A-Z]/.test(String.fromCharCode(first)) ? NaN : 0;
  const size = (high * 2 ** 32 + low) * 2 ** (4 * ((first & 0x7f) - 64) - 56);
  return first & 0x80 ? -size : size;
}

function readString(bytes: Buffer, start: number, end: number): string {
  const text = bytes.subarray(start, end);
  return text
    .toString(isUtf8(text) ? 'utf8' : 'latin1')
    .replaceAll('\0', ' ')
    .trim();
}

function formatterFor(format: string): ((value: number) => string) | undefined {
  if (DAY_FORMAT.test(format)) return (days) => formatDate(SAS_EPOCH + DAY_MS * days);
  if (MOMENT_FORMAT.test(format))
    return (seconds) => formatDate(SAS_EPOCH + Math.round(1000 * seconds));
  if (TIME_FORMAT.test(format))
    return (seconds) => new Date(1000 * seconds).toJSON()?.slice(11, 19) ?? '';
  return undefined;
}

function readVariable(record: Buffer, offset: number, hasLongNames: boolean): Variable | undefined {
  const [type, length] = [record.readUInt16BE(0), record.readUInt16BE(4)];
  const name = (hasLongNames && readString(record, 88, 120)) || readString(record, 8, 16);
  const end = offset + length;
  if (type === 2 && length > 0) {
    return { name, type: 'text', end, read: (rows, at) => readString(rows, at + offset, at + end) };
  }
  if (type !== 1 || length < 2 || length > 8) return undefined;
  const asDate = formatterFor(readString(record, 56, 64).toUpperCase());
  const read = (rows: Buffer, at: number): string => {
    const value = readIbmNumber(rows, at + offset, length);
    return Number.isNaN(value) ? '' : (asDate ?? String)(value);
  };
  return { name, type: asDate ? 'date' : 'number', end, read };
}

/** Where a header record starts, among bytes whose first is `position` bytes into the file. */
function findHeading(bytes: Buffer, name: string, position = 0): number {
  let at = bytes.indexOf(heading(name));
  while (at >= 0 && (position + at) % RECORD !== 0) at = bytes.indexOf(heading(name), at + 1);
  return at;
}

function readVariables(header: Buffer): Variable[] | undefined {
  const digits = (start: number, end: number): number =>
    Number(header.toString('latin1', start, end));
  const [member, names] = [findHeading(header, 'MEMB'), findHeading(header, 'NAM')];
  const [size, count] = [digits(member + 74, member + 78), digits(names + 48, names + 58)];
  const start = names + RECORD;
  const isSound = member > 0 && names > member && (size === 140 || size === 136);
  if (!isSound || !(count >= 1 && start + count * size <= header.length)) return undefined;

  const hasLongNames = findHeading(header, 'LIBV8') === 0;
  const variables: Variable[] = [];
  for (let at = start; variables.length < count; at += size) {
    const variable = readVariable(
      header.subarray(at, at + size),
      variables.at(-1)?.end ?? 0,
      hasLongNames,
    );
    if (!variable) return undefined;
    variables.push(variable);
  }
  return variables;
}

export async function readSasTransport(bytes: Bytes, reading: Reading): Promise<RowSource> {
  const damaged = (): Error =>
    reading.fileError('is not a SAS transport file, or is damaged or cut short');
  const chunks = bytes.chunks[Symbol.asyncIterator]();
  let pending = Buffer.alloc(0);
  const readMore = async (): Promise<boolean> => {
    const next = await chunks.next();
    if (!next.done) pending = Buffer.concat([pending, next.value]);
    return !next.done;
  };

  let headerEnd = findHeading(pending, 'OBS');
  while (headerEnd < 0 || pending.length < headerEnd + RECORD) {
    if (pending.length > MAX_HEADER_BYTES || !(await readMore())) throw damaged();
    headerEnd = findHeading(pending, 'OBS');
  }
  const variables = readVariables(pending.subarray(0, headerEnd));
  if (!variables) throw damaged();
  pending = pending.subarray(headerEnd + RECORD);
  const rowLength = variables[variables.length - 1].end;
  let line = 0;

  /** Takes the rows that end by `end`. */
  const takeRows = (end: number): Row[] => {
    const rows: Row[] = [];
    let at = 0;
    for (; at + rowLength <= end; at += rowLength) {
      rows.push({ cells: variables.map((variable) => variable.read(pending, at)), line: ++line });
    }
    pending = pending.subarray(at);
    return rows;
  };

  async function* batches(): AsyncGenerator<Row[]> {
    for (let hasMore = true; hasMore;) {
      const next = findHeading(pending, 'MEMB', line * rowLength);
      if (next >= 0) {
        reading.note('The file holds several data sets, and the first is read.');
        pending = pending.subarray(0, next);
        break;
      }
      // The last record may end in padding, and the one after it may start another data set.
      yield takeRows(pending.length - 2 * RECORD);
      hasMore = await readMore();
    }
    if ((line * rowLength + pending.length) % RECORD !== 0) throw damaged();
    const filled = pending.findLastIndex((byte) => byte !== BLANK) + 1;
    const end = Math.ceil(Math.max(filled, pending.length - RECORD + 1) / rowLength) * rowLength;
    if (end > pending.length) throw damaged();
    yield takeRows(end);
  }
  return { batches: batches(), declared: variables.map(({ name, type }) => ({ name, type })) };
}
