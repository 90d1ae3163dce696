// In a table of measurements, the columns that say when, where and how a sample was taken.
import { anyOf, each, mapped, type Steps } from '../../base/steps';
import { fullYear, monthNumber } from '../../table/cells/dates';
import { isUsuallyMissing } from '../../table/cells/missing';
import { parseEitherWay } from '../../table/cells/numbers';
import { isRemarks } from '../../table/roles/plain';
import { allFilled, shortName, type ColumnInfo } from '../table/columns';
import { findWhen, type NamePart } from '../table/row-names';

/** A column's name in lower-case words: `SITE_LATITUDE` and `siteLatitude` as `site latitude`. */
export const wordsOf = (column: ColumnInfo): string =>
  shortName(column)
    .replace(/(?<=[a-z]{2})(?=[A-Z])/g, ' ')
    .replace(/[([].*[)\]]/, '')
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim()
    .toLowerCase();

const CALENDAR = {
  year: [
    /^(?:(?:sampl\w+|collection|survey|calendar|water|fiscal|obs|start) )?(?:year|yr|yyyy|jahr|jaar|a[ñn]n?o|ann[ée]e|år)$/,
    1800,
    2200,
  ],
  month: [
    /^(?:(?:sampl\w+|collection|survey|calendar|obs|start) )?(?:month|mon|mth|monat|maand|m[eê]se?|mois)$/,
    1,
    12,
  ],
  day: [
    /^(?:(?:sampl\w+|collection|survey|calendar|obs|start) )?(?:day|dd|day of month|[td]ag|d[ií]a|jour|giorno)$/,
    1,
    31,
  ],
  dayOfYear: [/^(?:doy|jday|yday|day of year|julian day)$/, 1, 366],
  hour: [/^(?:(?:sampl\w+|start) )?(?:hour|hr|hh|stunde|hora|heure)$/, 0, 24],
  minute: [/^minute$/, 0, 59],
  clock: [/^(?:(?:sampl\w+|start) )?time$/, 0, 2400],
} as const;
/** Names that could be anything, molybdenum for one, unless they stand in a run with a year. */
const SHORT_NAMES = { month: /^(?:mo|mm|m)$/, day: /^(?:dy|da|d)$/ } as const;
const PERIOD = /^(?:week|wk|week of year|weekday|day of week|dow|quarter|qtr|season)$/;
type Calendar = Partial<Record<keyof typeof CALENDAR, ColumnInfo>>;

const COORDINATE =
  /^(?:(?:\w+ )*(?:lat|latitude?|lon|lng|longitude?|easting|northing|utm ?[xyen]|(?:breiten|längen)grad)(?: ?(?:27|83|84))?(?: (?:dd|deg|degrees|decimal|va|measure|wgs84|nad83|[nsew]))?|(?:gps|point|coord) [xy]|[xy] ?(?:coo|coords?|coordinate|utm))$/;
const BESIDE_COORDINATE =
  /^(?:\w+ )*(?:long(?: ?(?:27|83|84))?|elev|elevation|altitude)(?: (?:[ew]|dd|deg|va|m|ft))?$/;
const PLACE =
  /^(?:(?:monitoring|sampling|sample|local) )?(?:site|station|location|well|plot|monitor|city|county|state|country|region|standort|messstelle)(?: (?:name|id|identifier|code|no|nr|num|number))?$/;
const CODE = /^(?:poc|zip|fips|(?:\w+ )+code|replicate|batch|sddsrvyr|sdmv(?:psu|stra))$/;
const DECIMAL_YEAR = /^(?:dec(?:imal)?|frac(?:tional)?) ?(?:year|yr|date)$|^year (?:dec|frac)/;
const SURVEY_WEIGHT = /^WT\w*(?:\dYR|PRP)$/;
export const UNITS = /^(?:\w+ )*(?:units?|uom|einheit)(?: of measure(?:ment)?| code)?$/;

const valuesOf = ({ cells }: ColumnInfo): string[] =>
  cells.filter((cell) => !isUsuallyMissing(cell));
export const isWhole = (column: ColumnInfo): boolean =>
  allFilled(column, (cell) => /^\d+(?:[.,]0+)?$/.test(cell));

const calendarNumber = (text: string): number => monthNumber(text) ?? parseEitherWay(text);

/** `words` are those of the columns' names. */
function* findCalendar(
  columns: readonly ColumnInfo[],
  words: readonly string[],
  hasDates: boolean,
): Steps<Calendar> {
  const found: Calendar = {};
  const holds = (column: ColumnInfo, least: number, most: number): boolean =>
    column.kind !== 'empty' &&
    valuesOf(column)
      .map(calendarNumber)
      .every((value) => Number.isInteger(value) && value >= least && value <= most);
  for (const [part, [pattern, least, most]] of Object.entries(CALENDAR)) {
    const column = columns.find((one, i) => pattern.test(words[i]) && holds(one, least, most));
    if (column) found[part as keyof Calendar] = column;
    yield;
  }
  const shortYear = columns.find((one, i) => words[i] === 'yy' && holds(one, 0, 99));
  if (shortYear && words.includes('mm')) found.year ??= shortYear;
  for (const part of found.year ? (['month', 'day'] as const) : []) {
    const places = Object.values(found).map(({ index }) => index);
    const column = columns.find(
      (one, i) =>
        SHORT_NAMES[part].test(words[i]) &&
        places.some((index) => Math.abs(index - one.index) === 1) &&
        holds(one, CALENDAR[part][1], CALENDAR[part][2]),
    );
    if (column) found[part] ??= column;
  }
  // On their own, days and hours may be what was measured.
  const isDated = hasDates || found.year || (found.month && found.day);
  const hasDays = hasDates || found.day || found.dayOfYear;
  const clock = found.clock && valuesOf(found.clock);
  const isClock =
    clock?.every((cell) => Number(cell) % 100 < 60) && clock.some((cell) => /^\d{4}$/.test(cell));
  if (!isClock || !hasDays) delete found.clock;
  return isDated ? found : {};
}

/** The date and time that a row gives in parts, or in a date and an hour. */
function composeWhen(calendar: Calendar, dated: NamePart | undefined): NamePart | undefined {
  const { year, month, day, dayOfYear, hour, minute, clock } = calendar;
  const days = month && day ? [year, month, day] : [year, dayOfYear ?? month];
  const dateColumns = dated?.columns ?? days.filter((column) => column !== undefined);
  const hasTime = dated && (dated.columns.length > 1 || dated.columns[0].cells[0].includes(':'));
  const takesTime = !hasTime && (dated || day || dayOfYear);
  const timeColumns = (takesTime ? (hour ? [hour, minute] : [clock]) : []).filter(
    (column) => column !== undefined,
  );
  if (dateColumns.length === 0 || (dated && timeColumns.length === 0)) return dated;

  const pad = (value: number): string => String(value).padStart(2, '0');
  const textOf: NamePart['textOf'] = (row) => {
    const numbers = (columns: ColumnInfo[]): number[] =>
      columns.map(({ index }) => calendarNumber(row.text(index)));
    const [parts, [hours, minutes = 0]] = [dated ? [] : numbers(dateColumns), numbers(timeColumns)];
    if (parts.some(Number.isNaN)) return '';
    if (year && !dated) parts[0] = fullYear(parts[0]);
    const isByDayOfYear = year && dateColumns[1] === dayOfYear && dayOfYear;
    const date =
      dated?.textOf(row) ??
      (isByDayOfYear
        ? new Date(Date.UTC(parts[0], 0, parts[1])).toJSON()?.slice(0, 10)
        : parts.map(pad).join('-'));
    if (!(hours + minutes >= 0)) return date;
    const time = hour ? [hours, minutes] : [Math.floor(hours / 100), hours % 100];
    return `${date} ${time.map(pad).join(':')}`;
  };
  return { columns: [...dateColumns, ...timeColumns], textOf };
}

/** Words in some rows and nothing in the others. */
function isOccasionalText(column: ColumnInfo): boolean {
  return (
    column.kind === 'text' &&
    column.cells.includes('') &&
    !column.cells.some((cell) => /^\W*\d/.test(cell) && !/\p{L}{3}/u.test(cell))
  );
}

/** Neighbours called x and y whose values, on a grid or in degrees, lie far from 0 and close together. */
function findMapAxes(columns: readonly ColumnInfo[]): ColumnInfo[] {
  const at = columns.findIndex(
    ({ name }, i) => name.length === 1 && /^(?:x y|y x)$/i.test(`${name} ${columns[i + 1]?.name}`),
  );
  const isAxis = (column: ColumnInfo): boolean => {
    const sizes = valuesOf(column).map((cell) => Math.abs(parseEitherWay(cell)));
    const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
    const isInDegrees = most <= 180 && column.cells.some((cell) => /[.,]\d{4}/.test(cell));
    return least > 1e4 || (isInDegrees && most < 1.3 * least);
  };
  const pair = at < 0 || columns.length < 5 ? [] : columns.slice(at, at + 2);
  return pair.every(isAxis) ? pair : [];
}

function describe(column: ColumnInfo, words: string, hasCoordinates: boolean): string | undefined {
  if (
    column.kind !== 'empty' &&
    (COORDINATE.test(words) || (hasCoordinates && BESIDE_COORDINATE.test(words)))
  ) {
    return 'coordinates';
  }
  if (isRemarks(column) || isOccasionalText(column)) return 'remarks';
  if (column.declared === 'nominal' || (column.declared === 'text' && column.kind === 'text'))
    return 'categories';
  if (DECIMAL_YEAR.test(words)) return 'decimal years';
  if (SURVEY_WEIGHT.test(column.name)) return 'survey weights';
  if (CODE.test(words) && (column.kind === 'text' || isWhole(column))) return 'codes';
  return UNITS.test(words) && column.kind === 'text' && new Set(valuesOf(column)).size === 1
    ? 'a unit'
    : undefined;
}

export interface Descriptions {
  /** The columns that can name rows, and those that are of no use, with what each holds. */
  naming: Map<ColumnInfo, string>;
  unused: Map<ColumnInfo, string>;
  when: NamePart | undefined;
}

/** `identifiers` are the dates and IDs among `columns`, as they are found in any table. */
export function* findDescriptions(
  columns: readonly ColumnInfo[],
  identifiers: ReadonlyMap<ColumnInfo, string>,
): Steps<Descriptions> {
  const words = yield* mapped(columns, wordsOf);
  const naming = new Map(identifiers);
  const unused = new Map<ColumnInfo, string>();
  const dated = findWhen(identifiers);
  const hasDates = [...identifiers.values()].includes('dates');
  const calendar = yield* findCalendar(columns, words, hasDates);
  const when = composeWhen(calendar, hasDates ? dated : undefined) ?? dated;
  for (const column of Object.values(calendar)) {
    naming.delete(column);
    (when?.columns.includes(column) ? naming : unused).set(column, 'a part of the date');
  }

  const axes = findMapAxes(columns);
  for (const column of axes) unused.set(column, 'coordinates');
  const hasCoordinates = axes.length > 0 || (yield* anyOf(words, (name) => COORDINATE.test(name)));
  yield* each(columns, (column, i) => {
    if (isRemarks(column)) naming.delete(column);
    if (naming.has(column) || unused.has(column)) return;
    if (when && PERIOD.test(words[i]) && (column.kind === 'text' || isWhole(column))) {
      naming.set(column, 'a part of the date');
      return;
    }
    const isPlace =
      PLACE.test(words[i]) &&
      column.kind !== 'empty' &&
      (column.kind === 'text' || isWhole(column));
    const content = isPlace ? 'places' : describe(column, words[i], hasCoordinates);
    if (content) (isPlace ? naming : unused).set(column, content);
  });
  return { naming, unused, when };
}
