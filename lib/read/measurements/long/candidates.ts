// What the columns of a table could be, if it has one measurement on each line.
import { allDistinct } from '../../../table/roles/profile';
import { LIMIT_NAME } from '../../rows/limit-rows';
import { allFilled, type ColumnInfo } from '../../table/columns';
import { countDistinct, joined, type NamePart } from '../../table/row-names';
import { isWhole, UNITS, wordsOf, type Descriptions } from '../descriptions';
import { bareRole, type Role } from '../lab/companions';
import { qualifierOf } from '../lab/qualifiers';

export const ANALYTE =
  /^(?:\w+ )?(?:parameter|param|parm|analyte|chemical|compound|pollutant|contaminant|constituent|determinand|characteristic|substance|element|metal|species|variable|cas|casrn|pcode|stoff)(?: (?:name|desc|description|label|code|cd|id|no|number|rn))?$/;
const VALUE =
  /^(?:(?:result|measured|reported|sample|final|numeric) )*(?:value|val|va|result|measurement|measure value|conc|concentration|amount|arithmetic mean|(?:mess)?wert)$/;
const LIKELY_VALUE = /\b(?:conc|concentration)\b/;
const LINE_ID = /^(?:id|.*\b(?:result|record|row|line|measurement) (?:id|identifier))$/;
const SAMPLE =
  /^(?:(?:sample|subject|patient|participant|specimen|probe)(?: (?:name|code|no|number))?|(?:sample )?depth(?: (?:m|cm|ft))?|visit(?: (?:no|number))?)$/;
const STATISTIC = /\b(?:mean|average|avg|median|min|minimum|max|maximum|sd|count|n)\b/;
const LIMIT = new RegExp(`\\b(?:${LIMIT_NAME})\\b`, 'i');

/** What a table's columns could be, each list with the likeliest first. */
export interface Candidates {
  keys: NamePart[];
  analytes: ColumnInfo[];
  values: ColumnInfo[];
  numbers: ColumnInfo[];
  /** Columns of repeating words or codes, which no name explains. */
  categories: ColumnInfo[];
  places: ColumnInfo[];
}

export function named(pattern: RegExp): (column: ColumnInfo) => boolean {
  return (column) => pattern.test(wordsOf(column));
}

export const varies = ({ cells }: ColumnInfo): boolean => new Set(cells).size > 1;
const textFirst = (columns: ColumnInfo[]): ColumnInfo[] =>
  columns.toSorted((a, b) => Number(b.kind === 'text') - Number(a.kind === 'text'));

/** What a column says of the value on its line. With one value there, a looser name will do. */
export function roleOnLine(column: ColumnInfo): Role | undefined {
  const role = bareRole(column);
  if (role || named(ANALYTE)(column) || named(UNITS)(column)) return role;
  if (column.kind === 'number' && named(LIMIT)(column)) return 'limits';
  const holdsFlags =
    allFilled(column, qualifierOf) && column.cells.some((cell) => qualifierOf(cell) === 'below');
  const isNamed =
    column.kind !== 'number' && named(/\b(?:qual|qualifiers?|detection condition)\b/)(column);
  return (holdsFlags && !named(VALUE)(column)) || isNamed ? 'flags' : undefined;
}

function holdsCodes(column: ColumnInfo): boolean {
  if (!isWhole(column) || !varies(column)) return false;
  const { length } = column.cells[0];
  const isOneLength = length > 3 && column.cells.every((cell) => cell.length === length);
  const isFew = new Set(column.cells).size <= column.cells.length / 3;
  return isFew && (isOneLength || /\bcode$/.test(wordsOf(column)));
}

export function findCandidates(
  columns: ColumnInfo[],
  { naming, unused, when }: Descriptions,
): Candidates {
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
      !roleOnLine(column) &&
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

/** Whether the table is long by the look of it, however its columns are to be paired. */
export function looksLong({
  keys,
  analytes,
  values,
  numbers,
  categories,
  places,
}: Candidates): boolean {
  const isValueNamed = values.length > 0 && values !== numbers;
  if (analytes.length > 0 && values.length === 1 && (isValueNamed || keys.length > 0)) return true;
  const [analyte] = [...analytes, ...categories];
  // Several measurements beside a species are those of animals or plants.
  const isOneQuantity = numbers.length <= 1 || (keys.length > 0 && numbers.every(named(STATISTIC)));
  if (!isOneQuantity && !isValueNamed && analytes.every(named(/species/))) return false;
  if (!isOneQuantity && analytes.length === 0) return false;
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
