// Weka's format: declarations of the attributes, and then rows, each either full or sparse.
import { option, quote, quoteAll } from '../../base/wording';
import { formatDate, fullYear } from '../../table/cells/dates';
import { tidy } from '../../table/cells/spelling';
import type { Reading } from '../request/reading';
import type { DeclaredColumn, Row, RowSource, TextBlock } from '../request/types';
import { peek } from '../text/bytes';
import { forEachLine } from '../text/decode';

interface Attribute extends DeclaredColumn {
  /** What a sparse row means by leaving it out. */
  zero: string;
  /** Turns a date of the declared pattern into ISO's. */
  toIso?: (text: string) => string;
}

const DATE_PARTS = ['y', 'M', 'd', 'H', 'm', 's'];

/** For Java's patterns of numbers, such as dd/MM/yyyy. Others are left to the usual rules. */
function dateConverter(pattern: string): Attribute['toIso'] {
  const parts = pattern.replace(/'[^']*'/g, ' ').match(/([A-Za-z])\1*/g) ?? [];
  if (parts.length < 3 || parts.some((part) => !DATE_PARTS.includes(part[0]) || part === 'MMM'))
    return undefined;
  const digits = new RegExp(
    `^\\D*${parts.map((part) => `(\\d{1,${Math.max(part.length, 2)}})`).join('\\D*')}$`,
  );
  return (text) => {
    const found = digits.exec(text);
    if (!found) return text;
    const [year, month, ...rest] = DATE_PARTS.map((letter) =>
      Number(found[1 + parts.findIndex((part) => part[0] === letter) || NaN] ?? 0),
    );
    return formatDate(Date.UTC(fullYear(year), month - 1, ...rest));
  };
}

/** Lines to hold while waiting for `@data`, in characters. */
const MAX_HEADER_LENGTH = 1 << 26;
/** The patterns below would run out of stack on a quoted text of several million. */
const MAX_QUOTED_LINE = 1 << 21;
const BATCH_CELLS = 20_000;
const DATA_LINE = /^[ \t]*@data\b/im;
const ATTRIBUTE = /^@attribute\s+('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^\s{]+)\s*(\S.*)$/i;
const TOKEN = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[,{}]|%.*|[^\s,{}%][^,{}\t%]*/g;
const ESCAPES: Partial<Record<string, string>> = { n: '\n', t: '\t', r: '\r' };

const isContent = (line: string): boolean => /^\s*[^\s%]/.test(line);

export function looksLikeArff(start: string): boolean {
  if (/^\s*@(?:relation|attribute)\s/i.test(start.split('\n').find(isContent) ?? '')) return true;
  // A title may have been typed above the declarations.
  return /^[ \t]*@attribute\s/im.test(start) && /^[ \t]*@(?:relation\s|data\s*$)/im.test(start);
}

/** A value as the table layer takes it, with the empty text for a missing one. */
function unquoted(token: string): string {
  if (token === '?') return '';
  if (!/^(['"]).*\1$/.test(token)) return token;
  return token.slice(1, -1).replace(/\\(.)/g, (_, letter: string) => ESCAPES[letter] ?? letter);
}

/** The values of a line or a list, between commas or tabs, up to a comment or a brace. */
function valuesIn(text: string): string[] {
  if (!/['"{}%\t]/.test(text)) return text.split(',').map((token) => token.trim());
  const values: string[] = [];
  let isOpen = true;
  for (const [token] of text.matchAll(TOKEN)) {
    if (/^[{}%]/.test(token)) break;
    if (token !== ',') values.push(token.trim());
    else if (isOpen) values.push('');
    isOpen = token === ',';
  }
  return values;
}

function requireShortQuotes(text: string, line: number, reading: Reading): void {
  if (text.length <= MAX_QUOTED_LINE || !/['"]/.test(text)) return;
  throw reading.fileError(`has quotes on line ${line}, which is too long for that; save it as CSV`);
}

function readAttribute(text: string, line: number, reading: Reading): Attribute {
  requireShortQuotes(text, line, reading);
  const [, token = '', type = ''] = ATTRIBUTE.exec(text) ?? [];
  const name = tidy(unquoted(token));
  if (type.startsWith('{'))
    return { name, type: 'nominal', zero: unquoted(valuesIn(type.slice(1))[0] ?? '') };
  if (/^(?:numeric|real|integer)\b/i.test(type)) return { name, type: 'number', zero: '0' };
  if (/^string\b/i.test(type)) return { name, type: 'text', zero: '' };
  if (/^date\b/i.test(type))
    return { name, type: 'date', zero: '', toIso: dateConverter(unquoted(type.slice(4).trim())) };
  throw reading.fileError(
    `has an ARFF attribute on line ${line} that is not numeric, nominal, a string or a date: ${quote(text)}`,
  );
}

/** What a line says is to be predicted: KEEL's `@outputs a, b`, or MEKA's `@relation 'x: -C 2'`. */
function outputsOn(text: string, attributes: Attribute[]): Attribute[] {
  const [, listed] = /^\s*@outputs?\s(.*)/i.exec(text) ?? [];
  if (listed !== undefined) {
    const names = new Set(valuesIn(listed).map((token) => tidy(unquoted(token))));
    return attributes.filter(({ name }) => names.has(name));
  }
  const count = Number(/^\s*@relation\s[^:]*: ?-C (-?\d+)/i.exec(text)?.[1] ?? 0);
  return count < 0 ? attributes.slice(count) : attributes.slice(0, count);
}

function sparseCells(
  text: string,
  attributes: Attribute[],
  line: number,
  reading: Reading,
): string[] {
  const cells = attributes.map(({ zero }) => zero);
  const pair = /\s*(\d+)\s+('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^\s,}]+)\s*,?/y;
  let end = 1;
  for (pair.lastIndex = end; ; end = pair.lastIndex) {
    const [, index, value] = pair.exec(text) ?? [];
    if (index === undefined || Number(index) >= cells.length) break;
    cells[Number(index)] = unquoted(value);
  }
  if (/^\s*\}/.test(text.slice(end))) return cells;
  throw reading.dataError(
    `${quote(text.slice(end).trim())} is not an attribute's index and a value, as in {3 0.5}`,
    line,
  );
}

function cellsOf(text: string, attributes: Attribute[], line: number, reading: Reading): string[] {
  requireShortQuotes(text, line, reading);
  if (/.,\s*\{[^{}]*\}$/.test(text)) reading.note('The weights of the rows are left out.');
  if (text.startsWith('{')) return sparseCells(text, attributes, line, reading);
  let values = valuesIn(text);
  if (values.length === 1) values = values[0].match(/'[^']*'|"[^"]*"|\S+/g) ?? [];
  if (values.length === attributes.length + 1 && values.at(-1) === '') values.pop();
  if (values.length === attributes.length)
    return values.map((value, j) => attributes[j].toIso?.(unquoted(value)) ?? unquoted(value));
  throw reading.dataError(
    `the file declares ${attributes.length} attributes, but the line has ${values.length} values`,
    line,
  );
}

export async function readArff(
  blocks: AsyncIterable<TextBlock>,
  reading: Reading,
): Promise<RowSource> {
  let length = 0;
  const { head, all } = await peek(
    blocks,
    ({ text }) => DATA_LINE.test(text) || (length += text.length) > MAX_HEADER_LENGTH,
  );
  const attributes: Attribute[] = [];
  const statements: string[] = [];
  let dataLine = Infinity;
  for (const block of head) {
    forEachLine(block, (text, line) => {
      if (line > dataLine) return;
      if (DATA_LINE.test(text)) dataLine = line;
      else if (/^\s*@attribute/i.test(text))
        attributes.push(readAttribute(text.trim(), line, reading));
      else if (/^\s*@(?:relation|output)/i.test(text) && text.length < MAX_QUOTED_LINE)
        statements.push(text);
    });
  }
  if (dataLine === Infinity || attributes.length === 0) {
    throw reading.fileError('lacks the @attribute or @data lines of an ARFF file, or is cut short');
  }
  if (new Set(attributes.map(({ name }) => name)).size < attributes.length) {
    throw reading.fileError('declares two ARFF attributes with one name');
  }
  const outputs = new Set(statements.slice(0, 2).flatMap((text) => outputsOn(text, attributes)));
  if (outputs.size > 1) {
    reading.warn(
      `This is a multilabel file, with the labels ${quoteAll([...outputs].map(({ name }) => name))}. ` +
        `GenSVM predicts one, and takes the others for features unless ${option('ignore')} lists them.`,
    );
  }

  async function* batches(): AsyncGenerator<Row[]> {
    for await (const block of all) {
      let rows: Row[] = [];
      for (const [i, text] of block.text.split('\n').entries()) {
        const line = block.line + i;
        if (line <= dataLine || !isContent(text)) continue;
        rows.push({ cells: cellsOf(text.trim(), attributes, line, reading), line });
        // A short sparse line may stand for thousands of cells.
        if (rows.length * attributes.length < BATCH_CELLS) continue;
        yield rows;
        rows = [];
      }
      yield rows;
    }
  }
  const declared = attributes.map((one) => ({
    name: one.name,
    type: one.type,
    isOutput: outputs.has(one),
  }));
  return { batches: batches(), declared };
}
