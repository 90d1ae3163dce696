import { option, quote } from '../../base/wording';
import { Missing } from '../../table/cells/missing';
import { parsePlain } from '../../table/cells/numbers';
import type { Reading } from '../request/reading';
import type { ModelShape, ReadOptions, TextBlock } from '../request/types';
import { warnOfCodesAmong } from '../table/codes';
import { forEachLine } from '../text/decode';
import { LabelColumn } from '../values/labels';
import { RowStore } from '../values/row-store';

/** Compressed sparse rows. */
export interface SparseMatrix {
  rows: number;
  columns: number;
  values: Float64Array;
  columnIndices: Int32Array;
  rowStarts: Int32Array;
}

export interface LibsvmData {
  x: SparseMatrix;
  labels: LabelColumn | null;
  featureNames: string[] | null;
}

const MAX_INDEX = 2 ** 31 - 2;
const MAX_NAMED_FEATURES = 1 << 22;
/** The start of a line is enough to tell the format by. */
const TELLING_LENGTH = 2000;
const PAIR = /^(\d+):(.+)$/;

/** The start of a line with several labels, such as `1,4` or `1, 4`, before its first pair. */
const SEVERAL_LABELS =
  /^\s*([^\s:,]+(?: ?, ?[^\s:,]+)+|\d+(?: \d+)+)\s+\d+:[-+.\deE]+(?:\s+\d+:\S+)*\s*$/;

const tokensOf = (text: string): string[] => text.split('#', 1)[0].split(/\s+/).filter(Boolean);

export function looksLikeLibsvm(start: string): boolean {
  const withOneLabel = (text: string): string =>
    text.replace(SEVERAL_LABELS, (line, labels: string) =>
      // One pair after several cells is more likely a time of day.
      /\s\d\d?:\d\d\s*$/.test(line) && line.split(':').length === 2
        ? line
        : line.replace(labels, '0'),
    );
  const startOf = (line: string): string =>
    line.length > TELLING_LENGTH ? line.slice(0, TELLING_LENGTH).replace(/\s\S*$/, '') : line;
  const lines = start.split('\n', 100).map(startOf).map(withOneLabel).map(tokensOf);
  const isPair = (token: string): boolean => /^(?:qid:\S+|\d+:[^:,;]+)$/.test(token);
  const isMoment = ([day, time = '']: string[]): boolean =>
    /\d[-/.]\d+[-/.]\d+$/.test(day) && /^\d\d?:\d\d$/.test(time);
  const telling = lines.filter((tokens) => tokens.length > 1 || isPair(tokens[0] ?? ''));
  // The first line of a table with times in it would be its header.
  const matching = telling.filter(
    (tokens) =>
      isPair(tokens[1] ?? tokens[0]) &&
      !isMoment(tokens) &&
      !tokens.slice(2).some((token) => /^[^:]*[,;|]/.test(token)),
  );
  return matching.length > telling.length / 2 && matching[0] === telling[0];
}

/** A line's entries as `[index, value]`, in order. */
function parseEntries(tokens: string[], line: number, reading: Reading): number[][] {
  const entries = tokens.map((token) => {
    const [, index = '', value = ''] = PAIR.exec(token) ?? [];
    const entry = [Number(index), parsePlain(value)];
    if (Number.isFinite(entry[1]) && entry[0] <= MAX_INDEX) return entry;
    throw reading.dataError(
      `${quote(token)} is not an index and a finite number, as in 3:0.5`,
      line,
    );
  });
  entries.sort((a, b) => a[0] - b[0]);
  const repeat = entries.find(([index], i) => i > 0 && index === entries[i - 1][0]);
  if (repeat) throw reading.dataError(`index ${repeat[0]} occurs twice`, line);
  return entries;
}

/** A model trained on a file that counts from 0 has those indices for its feature names. */
function chooseBase(lowest: number, highest: number, model: ModelShape | undefined): 0 | 1 {
  if (model?.featureNames?.every((name, i) => name === String(i))) return 0;
  return lowest === 0 && (!model || highest < model.nFeatures) ? 0 : 1;
}

/** Shifts indices to start at 0, and drops the entries that then lie outside the columns. */
function renumber(x: SparseMatrix, base: number): SparseMatrix {
  const { values, columnIndices, rowStarts } = x;
  let kept = 0;
  for (let row = 0, at = 0; row < x.rows; row++) {
    for (; at < rowStarts[row + 1]; at++) {
      const column = columnIndices[at] - base;
      if (column < 0 || column >= x.columns) continue;
      columnIndices[kept] = column;
      values[kept++] = values[at];
    }
    rowStarts[row + 1] = kept;
  }
  return { ...x, values: values.subarray(0, kept), columnIndices: columnIndices.subarray(0, kept) };
}

export async function readLibsvm(
  blocks: AsyncIterable<TextBlock>,
  { model, indexBase, missing }: ReadOptions & { model?: ModelShape; indexBase?: 0 | 1 },
  reading: Reading,
): Promise<LibsvmData> {
  const [indices, values] = [new RowStore(1), new RowStore(1)];
  const labels = new LabelColumn();
  const rowStarts = [0];
  const { codes } = new Missing(missing);
  let [lowest, highest, hasLabels] = [Infinity, -1, false];

  const addLine = (text: string, line: number): void => {
    const tokens = tokensOf(text);
    if (tokens.length === 0) return;
    const written = tokens[0].includes(':') ? null : (tokens.shift() as string);
    const label =
      codes.length > 0 && written && codes.includes(parsePlain(written)) ? null : written;
    if (label === null && !model) throw reading.dataError('the label is missing', line);
    if (label?.includes(',') || tokens[0]?.includes(':') === false) {
      const several = SEVERAL_LABELS.exec(text)?.[1] ?? (label?.includes(',') && label);
      if (several) {
        throw reading.dataError(
          `${quote(several)} is several labels: this is a multilabel file, and GenSVM takes one class for each row`,
          line,
        );
      }
    }
    labels.add(label);
    hasLabels ||= label !== null;
    if (tokens[0]?.startsWith('qid:')) tokens.shift();
    for (const [index, value] of parseEntries(tokens, line, reading)) {
      if (index === 0 && indexBase === 1) {
        throw reading.dataError(`there is an index 0, but ${option('indexBase')} is 1`, line);
      }
      [lowest, highest] = [Math.min(lowest, index), Math.max(highest, index)];
      indices.push(index);
      values.push(codes.includes(value) ? NaN : value);
    }
    rowStarts.push(values.rows);
  };
  for await (const block of blocks) forEachLine(block, addLine);
  if (highest < 0 && !model) throw reading.dataError('the file has no index:value pairs');

  const base = indexBase ?? chooseBase(lowest, highest, model);
  const columns = model?.nFeatures ?? highest + 1 - base;
  if (base === 0 && indexBase === undefined) reading.note('The indices are counted from 0.');
  if (lowest < base || highest - base >= columns) {
    reading.note(
      `The model knows the indices ${base} to ${columns - 1 + base}; the others are left out.`,
    );
  }
  const x = {
    rows: rowStarts.length - 1,
    columns,
    values: await values.take(),
    columnIndices: new Int32Array(await indices.take()),
    rowStarts: Int32Array.from(rowStarts),
  };
  const entries = {
    count: x.values.length,
    columnAt: (at: number) => x.columnIndices[at],
    valueAt: (at: number) => x.values[at],
    titleOf: (index: number) => `column ${index}`,
  };
  await warnOfCodesAmong(entries, reading);
  const isNamed = base === 0 && columns <= MAX_NAMED_FEATURES;
  const featureNames = isNamed ? Array.from({ length: columns }, (_, i) => String(i)) : null;
  return { x: renumber(x, base), labels: hasLabels ? labels : null, featureNames };
}
