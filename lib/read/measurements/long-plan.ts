// Whether a table has one measurement on each line, and which columns then play which part.
import type { Reading } from '../request/reading';
import { allDistinct } from '../rows/sample';
import { isSpacer, type ColumnInfo, type Columns } from '../table/columns';
import { countDistinct, joined, type NamePart } from '../table/row-names';
import { bareRole, type Companions } from './companions';
import { findDescriptions, isWhole, UNITS, wordsOf, type Descriptions } from './descriptions';
import type { LongColumns, ReadMatrixOptions } from './types';

const ANALYTE =
  /^(?:\w+ )?(?:parameter|param|parm|analyte|chemical|compound|pollutant|contaminant|constituent|determinand|characteristic|substance|element|metal|species|variable|cas|casrn|pcode|stoff)(?: (?:name|desc|description|label|code|cd|id|no|number|rn))?$/;
const VALUE =
  /^(?:(?:result|measured|reported|sample|final|numeric) )*(?:value|val|va|result|measurement|measure value|conc|concentration|amount|arithmetic mean|(?:mess)?wert)$/;
const LIKELY_VALUE = /\b(?:conc|concentration)\b/;
const LINE_ID = /^(?:id|.*\b(?:result|record|row|line|measurement) (?:id|identifier))$/;
const SAMPLE =
  /^(?:(?:sample|subject|patient|participant|specimen|probe)(?: (?:name|code|no|number))?|(?:sample )?depth)$/;

export interface LongPlan {
  keys: NamePart[];
  when: NamePart | undefined;
  analyte: ColumnInfo;
  value: ColumnInfo;
  units: ColumnInfo | undefined;
  companions: Companions;
  /** The columns that play no part. */
  others: ColumnInfo[];
  /** What the caller named, where the rest was detected. */
  given: LongColumns;
  /** The error that asks for the options, where the plan turns out not to fit. */
  refuse(problem: string): Error;
}

/** What a table's columns could be, each list with the likeliest first. */
interface Candidates {
  keys: NamePart[];
  analytes: ColumnInfo[];
  values: ColumnInfo[];
  numbers: ColumnInfo[];
  /** Columns of repeating words or codes, which no name explains. */
  categories: ColumnInfo[];
  places: ColumnInfo[];
}

const named = (pattern: RegExp) => (column: ColumnInfo) => pattern.test(wordsOf(column));
const varies = ({ cells }: ColumnInfo): boolean => new Set(cells).size > 1;
const textFirst = (columns: ColumnInfo[]): ColumnInfo[] =>
  columns.toSorted((a, b) => Number(b.kind === 'text') - Number(a.kind === 'text'));

function holdsCodes(column: ColumnInfo): boolean {
  const { length } = column.cells[0];
  const isOneLength = length > 3 && column.cells.every((cell) => cell.length === length);
  const isFew = new Set(column.cells).size <= column.cells.length / 3;
  return (
    isWhole(column) && isFew && varies(column) && (isOneLength || /\bcode$/.test(wordsOf(column)))
  );
}

function findCandidates(columns: ColumnInfo[], { naming, unused, when }: Descriptions): Candidates {
  const isAnalyte = (column: ColumnInfo): boolean =>
    named(ANALYTE)(column) &&
    !allDistinct(column.cells) &&
    (column.kind === 'text' ||
      column.kind === 'date' ||
      (column.kind === 'number' && isWhole(column)));
  const analytes = textFirst(columns.filter(isAnalyte));
  const rest = columns.filter((column) => !analytes.includes(column));
  const isKey = (column: ColumnInfo): boolean =>
    when?.columns.includes(column) ||
    ((named(SAMPLE)(column) || /^(?:IDs|names|places)$/.test(naming.get(column) ?? '')) &&
      !(named(LINE_ID)(column) && allDistinct(column.cells)));
  const keyColumns = rest.filter(isKey);
  const free = rest.filter(
    (column) =>
      !isKey(column) &&
      !naming.has(column) &&
      !unused.has(column) &&
      !bareRole(column) &&
      !named(UNITS)(column),
  );
  const categories = free.filter((column) =>
    column.kind === 'text' ? !allDistinct(column.cells) : holdsCodes(column),
  );
  const numbers = free.filter((column) => column.kind === 'number' && !categories.includes(column));
  const values = [VALUE, LIKELY_VALUE]
    .map((name) => free.filter(named(name)))
    .find((found) => found.length > 0);
  return {
    keys: [
      ...new Set(
        keyColumns.map((column) => (when?.columns.includes(column) ? when : joined([column]))),
      ),
    ],
    analytes,
    values: values ?? numbers,
    numbers,
    categories,
    places: textFirst(
      keyColumns.filter((column) => !when?.columns.includes(column) && varies(column)),
    ),
  };
}

const inShell = (text: string): string => (/^[\w.,-]+$/.test(text) ? text : JSON.stringify(text));

/** Names the three options, with the likeliest columns filled in. */
function askForOptions(
  problem: string,
  keys: NamePart[],
  analyte: ColumnInfo | undefined,
  value: ColumnInfo | undefined,
  reading: Reading,
): Error {
  const nameOf = (column?: ColumnInfo): string =>
    column ? column.name || String(column.index + 1) : '…';
  const rows =
    keys
      .flatMap((key) => key.columns)
      .map(nameOf)
      .join(',') || '…';
  return reading.dataError(
    `the table seems to have one measurement on each line, but ${problem}. Name the columns that ` +
      `give the rows, the columns and the values with the long option, as in --long-rows ${inShell(rows)} ` +
      `--long-columns ${inShell(nameOf(analyte))} --long-values ${inShell(nameOf(value))}; ` +
      `or read it as it stands with long: false (--no-long)`,
  );
}

/** Whether the table is long by the look of it, however its columns are to be paired. */
function looksLong({ keys, analytes, values, numbers, categories, places }: Candidates): boolean {
  const isValueNamed = values.length > 0 && values !== numbers;
  if (analytes.length > 0 && values.length === 1 && (isValueNamed || keys.length > 0)) return true;
  const [analyte] = [...analytes, ...categories];
  // Several measurements beside a species are those of animals or plants.
  if (numbers.length > 1 && !isValueNamed && analytes.every(named(/species/))) return false;
  if (numbers.length > 1 && analytes.length === 0) return false;
  if (keys.length === 0) {
    const pairs = categories.map((column) => joined([column]));
    return (
      pairs.length > 1 && (isValueNamed || countDistinct(pairs) > 0.9 * categories[0].cells.length)
    );
  }
  const rows = keys[0].columns[0].cells.length;
  if (!analyte)
    return (
      numbers.length === 1 &&
      places.length > 0 &&
      keys.length > 1 &&
      keys.every((key) => countDistinct([key]) < 0.8 * rows)
    );
  // The samples come again and again, and the analyte tells their lines apart.
  const samples = countDistinct(keys);
  return samples <= 0.6 * rows && countDistinct([...keys, joined([analyte])]) >= 1.5 * samples;
}

export function planLong(
  columns: Columns,
  options: ReadMatrixOptions,
  reading: Reading,
): LongPlan | undefined {
  const { long, rowNames } = options;
  if (long === false || (!long && rowNames === false)) return undefined;
  const given = long ?? {};
  const find = (part: 'columns' | 'values'): ColumnInfo | undefined =>
    given[part] === undefined ? undefined : columns.find(given[part], `long.${part}`);
  const [givenAnalyte, givenValue] = [find('columns'), find('values')];
  const givenRows = [given.rows ?? []].flat().map((column) => columns.find(column, 'long.rows'));
  const chosen = [...givenRows, givenAnalyte, givenValue].filter((column) => column !== undefined);
  if (new Set(chosen).size < chosen.length)
    throw reading.optionError('long names one column twice');

  const namer = columns.givenRowNames();
  const available = [...(namer ? [namer] : []), ...columns.available()].filter(
    (column) => !isSpacer(column) && column !== givenAnalyte && column !== givenValue,
  );
  const describe = (among: ColumnInfo[]): Descriptions => {
    // A CAS number such as 91-57-6 can look like a date.
    const identifiers = columns.identifiers(among.filter((column) => !named(ANALYTE)(column)));
    if (namer && among.includes(namer) && !identifiers.has(namer)) identifiers.set(namer, 'names');
    return findDescriptions(among, identifiers);
  };
  const descriptions = describe(available);
  const found = findCandidates(
    available.filter((column) => column !== namer || !named(ANALYTE)(column)),
    descriptions,
  );
  if (!long && !looksLong(found)) return undefined;

  const when = givenRows.length > 0 ? describe(givenRows).when : descriptions.when;
  const keys =
    givenRows.length === 0
      ? found.keys
      : [
          ...new Set(
            givenRows.map((column) => (when?.columns.includes(column) ? when : joined([column]))),
          ),
        ];
  const isFree = (column: ColumnInfo): boolean => !chosen.includes(column);
  const [analytes, categories, values] = [found.analytes, found.categories, found.values].map(
    (list) => list.filter(isFree),
  );
  const words = categories.filter((column) => column.kind === 'text');
  const analyte = givenAnalyte ?? analytes[0] ?? (categories.length === 1 ? words[0] : undefined);
  const value = givenValue ?? (values.length === 1 ? values[0] : undefined);

  const refuse = (problem: string): Error => {
    // One analyte at several sites gives a column for each site.
    const across =
      [analyte, ...categories.toReversed()].find(
        (column) => column && varies(column) && (column === analyte || !analyte),
      ) ??
      found.places[0] ??
      analyte;
    const rows = across && found.places.includes(across) && when ? [when] : keys;
    const spare = categories
      .filter((column) => column !== across)
      .map((column) => joined([column]));
    return askForOptions(
      problem,
      rows.length > 0 ? rows : spare,
      across,
      value ?? values[0],
      reading,
    );
  };
  if (!analyte) throw refuse('it is unclear which column says what was measured');
  if (!value) throw refuse('it is unclear which column holds the values');
  if (keys.length === 0) throw refuse('it is unclear which columns tell the samples apart');

  const used = new Set([analyte, value, ...keys.flatMap((key) => key.columns)]);
  const spare = available.filter((column) => !used.has(column));
  const companions: Companions = {};
  for (const column of spare) {
    const role = bareRole(column);
    if (
      role &&
      role !== 'uncertainties' &&
      (!companions[role] || companions[role].kind === 'empty')
    )
      companions[role] = column;
  }
  const units = spare.find(named(UNITS));
  const others = spare.filter(
    (column) => column !== units && !Object.values(companions).includes(column),
  );
  return { keys, when, analyte, value, units, companions, others, given, refuse };
}
