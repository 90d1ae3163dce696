import { option, quote, quoteAll, type Reading } from '../request/reading';
import type { DecimalMark, ReadOptions, Row, RowSource } from '../request/types';
import type { Bytes } from '../text/bytes';
import { isValue, looseName } from '../values/cells';
import { describeAmbiguity, markOf, provenMark } from '../values/numbers';

interface Sheet {
  sheet: string;
  data: unknown[][];
}

const BATCH_SIZE = 1000;

async function readSheets(bytes: Bytes, reading: Reading): Promise<Sheet[]> {
  const chunks: Buffer[] = [];
  for await (const chunk of bytes.chunks) chunks.push(chunk);
  const readXlsx = require('read-excel-file/node') as (file: Buffer) => Promise<Sheet[]>;
  try {
    return await readXlsx(Buffer.concat(chunks));
  } catch (error) {
    throw reading.fileError('is not an .xlsx workbook, or is damaged or cut short', error);
  }
}

function hasNumbers({ data }: Sheet): boolean {
  const isNumber = (cell: unknown): boolean =>
    typeof cell === 'number' || (typeof cell === 'string' && isValue(cell));
  return data.some((row) => row.some(isNumber));
}

function chooseSheet(sheets: Sheet[], wanted: ReadOptions['sheet'], reading: Reading): Sheet {
  const names = quoteAll(sheets.map(({ sheet }) => sheet));
  if (wanted === undefined) {
    const chosen = sheets.find(hasNumbers);
    if (!chosen) throw reading.dataError('no sheet holds any numbers');
    if (sheets.length > 1) {
      reading.note(
        `Of the sheets ${names}, ${quote(chosen.sheet)} is read; ${option('sheet')} picks another.`,
      );
    }
    return chosen;
  }
  const chosen =
    typeof wanted === 'number'
      ? sheets.at(wanted)
      : (sheets.find(({ sheet }) => looseName(sheet) === looseName(wanted)) ??
        sheets[Number(wanted) - 1]);
  if (chosen) return chosen;
  const asked = typeof wanted === 'number' ? `only ${sheets.length}` : `none is ${quote(wanted)}`;
  throw reading.optionError(`its sheets are ${names}: ${asked}`);
}

/** True numbers have no decimal mark, so only those that are stored as text tell which it is. */
function findMark({ data }: Sheet, reading: Reading): DecimalMark {
  const texts = data.map((row) => row.filter((cell) => typeof cell === 'string'));
  const proven = provenMark(texts.flat());
  if (proven) return proven;
  texts.forEach((row, index) => {
    const unclear = row.find((text) => text.includes(',') && markOf(text) === 'either');
    if (unclear) throw reading.dataError(describeAmbiguity(unclear), index + 1);
  });
  return '.';
}

function toText(cell: unknown, mark: DecimalMark): string {
  if (typeof cell === 'number') return String(cell).replace('.', mark);
  if (cell === null || cell === undefined) return '';
  if (typeof cell !== 'object') return String(cell);
  return ((cell as Date).toJSON() ?? '').replace(/(T00:00:00)?\.000Z$/, '');
}

export async function readWorkbook(
  bytes: Bytes,
  options: ReadOptions,
  reading: Reading,
): Promise<RowSource> {
  const sheet = chooseSheet(await readSheets(bytes, reading), options.sheet, reading);
  const decimal = options.decimal ?? findMark(sheet, reading);
  async function* batches(): AsyncGenerator<Row[]> {
    for (let first = 0; first < sheet.data.length; first += BATCH_SIZE) {
      yield sheet.data.slice(first, first + BATCH_SIZE).map((row, index) => ({
        cells: row.map((cell) => toText(cell, decimal)),
        line: first + index + 1,
      }));
    }
  }
  return { batches: batches(), decimal };
}
