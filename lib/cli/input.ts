// The flags that say how to read a file, and the reading itself.
import { Option, type Command } from 'commander';
import type { Matrix } from 'ml-matrix';
import { invalidOption } from '../base/errors';
import type { Dataset } from '../read/dataset';
import { readMatrix, type NamedMatrix, type ReadMatrixOptions } from '../read/matrix';
import { TABLE_FORMATS } from '../read/records/open';
import type { DataSource, ReadOptions } from '../read/request/types';
import type { Session } from './session';
import { wholeNumber, words } from './values';

export interface InputFlags extends ReadOptions {
  headerLine?: number;
  label?: string;
  indexBase?: string;
  lod?: ReadMatrixOptions['lod'];
  long?: boolean;
  longRows?: string[];
  longColumns?: string;
  longValues?: string;
  transpose?: boolean;
  from?: string;
  to?: string;
}

const NAMED_DELIMITERS = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['space', ' '],
]);

function addMeasurementFlags(command: Command): Command {
  return command
    .option('--from <date>', 'the first date to keep, such as 2015-01-01')
    .option('--to <date>', 'the last date to keep')

    .option('--long-rows <columns>', 'with one measurement a line: what tells samples apart', words)
    .option('--long-columns <column>', 'and the column that says what was measured')
    .option('--long-values <column>', 'and the column of values')
    .option('--no-long', 'read such a table as it stands')
    .option('--transpose', 'the file has a line for each analyte and a column for each sample');
}

export function addInputFlags(command: Command, { labelled }: { labelled: boolean }): Command {
  command.optionsGroup('Reading the file (a column or sheet is a name, or a position from 1):');
  if (labelled) command.option('--label <column>', 'the column of classes (default: the last)');
  command
    .option('--ignore <columns>', 'columns to leave out, such as notes,site', words)
    .option('--row-names <column>', 'the column that names the rows')
    .option('--no-row-names', 'read columns that look like dates or IDs as data')
    .option('--header', 'the first row holds the column names')
    .option('--no-header', 'the columns have no names')
    .option('--header-line <n>', 'the line that holds the column names', wholeNumber(1))
    .option('--missing <texts>', 'texts or codes that mean missing, such as -999', words)
    .option('--sheet <sheet>', "a workbook's sheet")
    .option(
      '--delimiter <character>',
      'what separates cells, or tab or space',
      (text) => NAMED_DELIMITERS.get(text) ?? text,
    )
    .addOption(new Option('--quote <mark>', 'what encloses a cell').choices(['"', "'"]))
    .option('--no-quote', 'read quotes as ordinary characters')
    .addOption(
      new Option('--escape <mark>', 'what comes before a quote inside quotes').choices(['\\']),
    )
    .addOption(
      new Option('--date-order <order>', 'how to read 01/02/03').choices(['dmy', 'mdy', 'ymd']),
    )
    .addOption(new Option('--decimal <mark>', 'the decimal mark').choices(['.', ',']))
    .option('--encoding <name>', 'such as windows-1251 or shift_jis')
    .addOption(new Option('--format <name>', 'the format').choices(TABLE_FORMATS));
  if (!labelled) return addMeasurementFlags(command);
  return command.addOption(
    new Option('--index-base <n>', 'where LIBSVM indices start').choices(['0', '1']),
  );
}

export function readOptionsOf(flags: InputFlags): ReadOptions {
  const { format, encoding, delimiter, decimal, sheet, rowNames, ignore, missing } = flags;
  const header = flags.headerLine ?? flags.header;
  const { quote, escape, dateOrder } = flags;
  return {
    format,
    encoding,
    delimiter,
    quote,
    escape,
    decimal,
    dateOrder,
    header,
    sheet,
    rowNames,
    ignore,
    missing,
  };
}

function longOf(flags: InputFlags): ReadMatrixOptions['long'] {
  const long = { rows: flags.longRows, columns: flags.longColumns, values: flags.longValues };
  const isNamed = Object.values(long).some((column) => column !== undefined);
  if (flags.long !== false) return isNamed ? long : undefined;
  if (isNamed)
    throw invalidOption('--no-long cannot go with --long-rows, --long-columns or --long-values');
  return false;
}

/** Tells what the reader decided and what it doubts, on the terminal and in the report. */
export function tellReading(
  { notes, warnings }: Pick<Dataset, 'notes' | 'warnings'>,
  session: Session,
): void {
  session.note(...notes);
  session.warn(...warnings);
}

export function sourceOf(file: string): DataSource {
  if (file !== '-') return file;
  if (process.stdin.isTTY)
    throw invalidOption('- stands for standard input, but nothing is piped in');
  return process.stdin;
}

export const count = (n: number, noun: string, plural = `${noun}s`): string =>
  `${n} ${n === 1 ? noun : plural}`;

export function matrixOptionsOf(flags: InputFlags): ReadMatrixOptions {
  const { lod, from, to, transpose } = flags;
  return { ...readOptionsOf(flags), lod, from, to, transpose, long: longOf(flags) };
}

/** With `silent`, the notes and warnings are left for the caller to pass on. */
export async function readMeasurements(
  file: string,
  flags: InputFlags,
  session: Session,
  { silent = false } = {},
): Promise<NamedMatrix> {
  const data = await readMatrix(sourceOf(file), matrixOptionsOf(flags));
  const { rows, columns } = data.matrix;
  let missing = 0;
  data.matrix.apply(
    (row, column) => void (missing += Number(Number.isNaN(data.matrix.get(row, column)))),
  );
  session.say(
    `Read ${count(rows, 'row')} of ${count(columns, 'column')}, with ${count(missing, 'missing value')}.`,
  );
  if (!silent) tellReading(data, session);
  return data;
}

/** Both methods let the largest columns rule, which someone who mixes units seldom intends. */
export function noteUnevenScales(
  matrix: Pick<Matrix, 'rows' | 'columns' | 'get'>,
  scale: string,
  session: Session,
): void {
  const squares = new Float64Array(matrix.columns);
  for (let row = 0; row < matrix.rows; row++) {
    for (let j = 0; j < squares.length; j++) squares[j] += matrix.get(row, j) ** 2 || 0;
  }
  const sizes = squares.filter((sum) => sum > 0).sort();
  if (!(sizes[sizes.length - 1] > 1e4 * sizes[0])) return;
  session.note(
    `Some columns are over 100 times the size of others; --scale ${scale} evens them out.`,
  );
}
