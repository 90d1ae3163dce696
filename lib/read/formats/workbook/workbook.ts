import { formatCount } from '../../../base/format';
import { Pacer } from '../../../base/pacing';
import { option, quote, quoteAll } from '../../../base/wording';
import { isValue } from '../../../table/cells/kinds';
import {
  describeAmbiguity,
  markOf,
  provenMark,
  type DecimalMark,
} from '../../../table/cells/numbers';
import { looseName } from '../../../table/cells/spelling';
import type { Reading } from '../../request/reading';
import type { ReadOptions, Row, RowSource } from '../../request/types';
import type { Bytes } from '../../text/bytes';
import { Archive } from './archive';
import { HeapCount, readBook, type SheetEntry } from './book';
import { readSheet, type Sheet } from './sheet';

const BATCH_CELLS = 10_000;
/** The rectangle that a sheet's cells span. One stray cell far away can make it enormous. */
const MAX_CELLS = 5e7;

function hasNumbers({ rows }: Sheet): boolean {
  const isNumber = (cell: unknown): boolean =>
    typeof cell === 'number' || (typeof cell === 'string' && isValue(cell));
  return rows.some((row) => row.cells.some(isNumber));
}

const namesOf = (entries: SheetEntry[]): string => quoteAll(entries.map(({ name }) => name));

function findSheet(entries: SheetEntry[], wanted: string | number, reading: Reading): SheetEntry {
  const found =
    typeof wanted === 'number'
      ? entries.at(wanted)
      : (entries.find(({ name }) => looseName(name) === looseName(wanted)) ??
        entries[Number(wanted) - 1]);
  if (found) reading.options.sheet = found.name;
  if (found) return found;
  const asked = typeof wanted === 'number' ? `only ${entries.length}` : `none is ${quote(wanted)}`;
  throw reading.optionError(`its sheets are ${namesOf(entries)}: ${asked}`);
}

/** The first visible sheet with numbers, or else the one with the most rows of words. */
async function chooseSheet(
  entries: SheetEntry[],
  read: (entry: SheetEntry) => Promise<Sheet>,
  reading: Reading,
): Promise<Sheet> {
  let chosen: { entry: SheetEntry; sheet: Sheet } | undefined;
  for (const entry of entries.filter(({ isHidden }) => !isHidden)) {
    const sheet = await read(entry);
    const isNumeric = hasNumbers(sheet);
    if (isNumeric || (sheet.width > 1 && sheet.rows.length > (chosen?.sheet.rows.length ?? 1)))
      chosen = { entry, sheet };
    if (isNumeric) break;
  }
  const hidden = entries.filter(({ isHidden }) => isHidden);
  const hiddenNames = hidden.length > 0 ? ` (hidden: ${namesOf(hidden)})` : '';
  if (!chosen) {
    const advice =
      hidden.length > 0 ? `; ${option('sheet')} can name a hidden one: ${namesOf(hidden)}` : '';
    throw reading.dataError(`no ${advice && 'visible '}sheet holds any numbers${advice}`);
  }
  reading.options.sheet = chosen.entry.name;
  if (entries.length > 1) {
    reading.note(
      `Of the sheets ${namesOf(entries)}${hiddenNames}, ${quote(chosen.entry.name)} is read; ${option('sheet')} picks another.`,
    );
  }
  return chosen.sheet;
}

/** True numbers have no decimal mark, so only those that are stored as text tell which it is. */
async function findMark({ rows }: Sheet, reading: Reading): Promise<DecimalMark> {
  const lines = new Map<string, number>();
  const pacer = new Pacer();
  for (const { cells, line } of rows) {
    cells.forEach((cell) => {
      if (typeof cell === 'string' && /[.,]/.test(cell) && !lines.has(cell)) lines.set(cell, line);
    });
    if (pacer.isDue()) await pacer.pause();
  }
  const proven = provenMark([...lines.keys()].map((text) => text.replace(/^[<≤] ?| ?[UJ]+$/g, '')));
  if (proven) return proven;
  for (const [text, line] of lines) {
    if (text.includes(',') && markOf(text) === 'either')
      throw reading.dataError(describeAmbiguity(text), line);
  }
  return '.';
}

async function* batchesOf({ rows, width }: Sheet, mark: DecimalMark): AsyncGenerator<Row[]> {
  const textOf = (cell: string | number = ''): string =>
    typeof cell === 'number' ? String(cell).replace('.', mark) : cell;
  let batch: Row[] = [];
  let nextLine = 1;
  for (const { cells, line } of rows) {
    if (line > nextLine) batch.push({ cells: new Array<string>(width).fill(''), line: nextLine });
    batch.push({
      cells: Array.from({ length: width }, (_, column) => textOf(cells[column])),
      line,
    });
    nextLine = line + 1;
    if (batch.length * width < BATCH_CELLS) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}

export async function readWorkbook(
  bytes: Bytes,
  options: ReadOptions,
  reading: Reading,
): Promise<RowSource> {
  const archive = await Archive.open(bytes, reading);
  const heap = new HeapCount();
  const book = await readBook(archive, heap, reading);
  if (book.sheets.length === 0) throw reading.fileError('has no sheet with cells');
  const read = ({ path }: SheetEntry): Promise<Sheet> => readSheet(archive, path, book, heap);
  const usual = book.sheets.find(({ name }) => name === options.defaults?.sheet)?.name;
  const wanted = options.sheet ?? usual;
  const sheet =
    wanted === undefined
      ? await chooseSheet(book.sheets, read, reading)
      : await read(findSheet(book.sheets, wanted, reading));

  if (sheet.rows.length * sheet.width > MAX_CELLS) {
    throw reading.fileError(
      `has a sheet of ${formatCount(sheet.rows.length)} rows and ${formatCount(sheet.width)} columns, ` +
        `which is too much for a workbook; delete any stray cells, or save it as CSV`,
    );
  }
  if (sheet.hasHiddenCells)
    reading.note('The sheet has hidden rows or columns, which are read like the others.');
  if (sheet.hasDurations) reading.note('Durations are read as hours.');
  if (sheet.uncalculatedLine) {
    reading.warn(
      `Formulas, as on line ${sheet.uncalculatedLine}, were saved without their results, and are read as ` +
        `missing. Open the workbook in a spreadsheet and save it again.`,
    );
  }
  const decimal = options.decimal ?? (await findMark(sheet, reading));
  return { batches: batchesOf(sheet, decimal), decimal };
}
