// The roles that a column's name and first cells make plain.
import { COMPACT_MONTH } from '../cells/dates';
import { SPREADSHEET_ERROR } from '../cells/kinds';
import { isUsuallyMissing } from '../cells/missing';
import { parseEitherWay } from '../cells/numbers';
import { allDistinct, countsUp, type ColumnPlace, type Glimpse } from './profile';

export type PlainRole = 'time' | 'date' | 'namedDate' | 'index' | 'id' | 'name';

const INDEX_NAME = /^(?:Unnamed: \d+|\.\.\.1|row[._ ]?names?)$/i;
const ID_NAME = /^(?:id|uuid|seqn|.*[ _.-]id|(?:sample|subject|patient|row|case|site)id)$/i;
const DATE_NAME = /^(?:date|datum|fecha|date[ _]?time|timestamp)$/i;
const PARTLY_DATE_NAME =
  /[ _.](?:[Dd]ate|DATE)$|^(?:[Dd]ate|DATE)[ _.]|[a-z]Date(?:Time)?$|^[Dd]ate[A-Z][a-z]/;
const MONTH_NAME = /^(?:(?:year|yr)[ _.-]?)?(?:month|mon)$|^(?:yyyymm|period)$/i;
const TIME_NAME = /(?:^|[ _.])(?:time|(?:uhr)?zeit|hora|ora|heure)(?:$|[ _.])/i;
const TIME = /^(?:\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m)?)?$/i;
const DOTTED_TIME = /^(?:[0-2]?\d\.[0-5]\d\.[0-5]\d)?$/;
const COMPACT_DATE =
  /^(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:[0-2]\d(?:[0-5]\d){1,2})?$/;
const SINCE_1970 = /^1\d{9}(?:\d{3}|\.\d+)?$/;
// These could also be measured, so their values must look like names too.
const COUNTER_NAME =
  /^(?:index|idx|row|no\.?|nr\.?|#|obs|observation|case|(?:sample|subject|patient|participant|record)(?:[ _.]?(?:name|no\.?|number|code)){0,2}|name|code|key)$/i;
const NUMBER_NAME =
  /^(?:n|num|number|nummer|num[eé]ro|serial|counter|seq(?:uence)?|item|instance|line|s\/?n|.*[ _.](?:no\.?|nr\.?|num|number|idx|index|#))$/i;
/** What R, pandas, Excel and Spark call a first column that came with no name. */
const DEFAULT_NAME = /^(?:[01X]|[VX]1|(?:col(?:umn)?|_c|field|var)[ _]?[01])$/i;
const QUANTITY =
  /^[-+(<>~≈$€£¥]*\s?\d[\d.,]*(?:\s.*|[-)%$€£]|[a-zµ°]{1,3})?$|^[a-z.]+ [-\d]*\d[.,]\d+$/;
const REMARKS_NAME =
  /^(?:\w+[ _.])?(?:remarks?|comments?|notes?|observations|bemerkung(?:en)?|kommentare?|remarques?|observaciones)$/i;

const LEAST_ROWS = 6;
const WHOLE = /^\d+(?:\.0+)?$/;

function share<T>(items: readonly T[], holds: (item: T, index: number) => boolean): number {
  return items.filter(holds).length / items.length;
}

const isLost = (cell: string): boolean => isUsuallyMissing(cell) || SPREADSHEET_ERROR.test(cell);

/** A spreadsheet formats a long ID as it does any number: 1,000,459 or 1.000459E+06. */
function asDigits(cell: string): string {
  const isFormatted = /^\d{1,3}(?:\D\d{3}){2,}$|^\d\.\d{4,}[eE]\+?0?[4-9]$|^[\uff10-\uff19]+$/.test(
    cell,
  );
  return isFormatted ? String(parseEitherWay(cell)) : cell;
}

/** Whether a first column with no name counts the rows or holds their IDs, by its cells alone. */
export function idsIn(written: readonly string[]): 'index' | 'id' | undefined {
  const cells = written.filter((cell) => !isLost(cell)).map(asDigits);
  if (cells.length < Math.max(LEAST_ROWS, 0.9 * written.length)) return undefined;
  if (!cells.every((cell) => WHOLE.test(cell))) return undefined;
  if (countsUp(cells, true) || countsUp(cells.toReversed(), true)) return 'index';
  const isPadded = cells.length >= 2 * LEAST_ROWS && cells.some((cell) => /^0\d\d/.test(cell));
  if (isPadded && allDistinct(cells)) return 'id';
  const values = cells.map(Number);
  const sorted = values.toSorted((a, b) => a - b);
  const distinct = new Set(values).size / values.length;
  // Measurements this close together would repeat: the chance that none does is e to minus this.
  const crowding = values.length ** 2 / (2 * (sorted[sorted.length - 1] - sorted[0] + 1));
  if (distinct === 1 && crowding > 6) return 'index';

  const isRound = share(values, (value) => value % 10 === 0) > 0.6;
  if (!isRound && cells.length >= 2 * LEAST_ROWS && sorted[0] >= 100 && countsUp(cells, false))
    return 'id';
  if (distinct < 0.8 || isRound || share(values, (value) => value >= 1e4) < 0.95) return undefined;
  const rising = Math.max(
    share(values, (value, i) => i === 0 || value >= values[i - 1]),
    share(cells, (cell, i) => i === 0 || cell >= cells[i - 1]),
  );
  const { length } = String(sorted[sorted.length >> 1]);
  const isOneLength = share(values, (value) => String(value).length === length) > 0.95;
  return rising > 0.85 || (length > 5 && isOneLength) ? 'id' : undefined;
}

/** A column for remarks in words, such as `Comments`. */
export function isRemarks({ name, kind, cells }: Glimpse): boolean {
  return REMARKS_NAME.test(name) && (kind !== 'number' || !cells.some((cell) => /\d/.test(cell)));
}

function holdsTimes({ name, kind, cells }: Glimpse): boolean {
  if (kind !== 'date') return false;
  return (
    share(cells, (cell) => (TIME_NAME.test(name) && DOTTED_TIME.test(cell)) || TIME.test(cell)) >
    0.9
  );
}

function holdsDates({ name, kind, cells }: Glimpse): boolean {
  if (kind === 'date') return true;
  if (cells.length > 2 && cells.every((cell) => COMPACT_DATE.test(cell))) return true;
  const areAll = (pattern: RegExp): boolean => cells.every((cell) => pattern.test(cell));
  if (MONTH_NAME.test(name) && areAll(COMPACT_MONTH)) return true;
  if (/^(?:unix|epoch)?[ _]?time$|^(?:unix|epoch|ts)$/i.test(name) && areAll(SINCE_1970))
    return true;
  // A spreadsheet's serial dates have five digits; "days to date" is a measurement.
  return (
    PARTLY_DATE_NAME.test(name) &&
    cells.some((cell) => /\d/.test(cell)) &&
    !cells.some((cell) => /^-?\d{1,4}(?:[.,]\d+)?$/.test(cell))
  );
}

function roleByName(column: Glimpse, { isFirst, hasHeader }: ColumnPlace): PlainRole | undefined {
  const { name, kind, cells } = column;
  const isWhole = cells.every((cell) => !/^[-+]?\d*[.,]\d*[1-9]/.test(cell));
  if (holdsTimes(column)) return 'time';
  if (holdsDates(column)) return 'date';
  if (DATE_NAME.test(name)) return 'namedDate';
  if (INDEX_NAME.test(name) || (isFirst && hasHeader && name === '')) return 'index';
  if (isWhole && (ID_NAME.test(name) || /[a-z]I[dD]$/.test(name))) return 'id';
  if (kind === 'number') {
    // X is what R calls an unnamed column.
    const isCounter = COUNTER_NAME.test(name)
      ? countsUp(cells, false)
      : name === 'X' && isFirst && countsUp(cells, true);
    return isCounter && cells.length > 1 ? 'index' : undefined;
  }
  if (!allDistinct(cells) || cells.every((cell) => QUANTITY.test(cell))) return undefined;
  const areCodes = cells.length > 2 && cells.every((cell) => /^\p{L}+[-_ ]?\d+$/u.test(cell));
  return isFirst || areCodes || COUNTER_NAME.test(name) ? 'name' : undefined;
}

/** What the numbers suggest, in a column whose name says too little. */
function roleByNumbers({ name, cells }: Glimpse, isFirst: boolean): PlainRole | undefined {
  const isNameless = name === '' || (DEFAULT_NAME.test(name) && name !== 'x');
  if (COUNTER_NAME.test(name) && !/^no$/i.test(name)) return idsIn(cells);
  if (isFirst && isNameless) return idsIn(cells);
  const counts = cells.length >= LEAST_ROWS && countsUp(cells, true);
  return counts && (name === '' || NUMBER_NAME.test(name)) ? 'index' : undefined;
}

export function plainRole(column: Glimpse, place: ColumnPlace): PlainRole | undefined {
  if (column.kind === 'empty') return undefined;
  return (
    roleByName(column, place) ?? (place.mayGuess ? roleByNumbers(column, place.isFirst) : undefined)
  );
}
