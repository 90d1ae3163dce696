// A table with one measurement on each line, turned into one with a row for each sample.
import { formatCount } from '../../../base/format';
import { inSlices } from '../../../base/pacing';
import { atOnce, inRanges } from '../../../base/steps';
import { capitalised, option, quote, quoteAll } from '../../../base/wording';
import { requireMemory } from '../../../machine/limits';
import { allocate } from '../../../native/allocate';
import { nameFinder } from '../../../table/match/columns';
import { listed, type Reading } from '../../request/reading';
import { warnOfCodesAmong } from '../../table/codes';
import type { Layout } from '../../table/layout';
import { countDistinct, joined, RowNames } from '../../table/row-names';
import { givenLimits, usualLimits } from '../lab/limits';
import type { Analyte } from '../lab/non-detects';
import type { Measurements, ReadMatrixOptions } from '../types';
import { readLines, type Lines } from './lines';
import type { LongPlan } from './plan';

type Pivoted = Pick<Measurements, 'dense' | 'limits' | 'nonDetectRows'> & { repeated: number };

function describeAnalytes(
  names: string[],
  lod: ReadMatrixOptions['lod'],
  reading: Reading,
): Analyte[] {
  const analytes = names.map((name) => ({ name, title: `column ${quote(name)}` }));
  const find = atOnce(nameFinder(analytes));
  const givenFor = givenLimits(lod, (name) => {
    const found = find(name);
    if (found) return found;
    throw reading.optionError(
      `${option('lod')} names ${quote(name)}, but the columns are ${quoteAll(names)}`,
    );
  });
  return analytes.map((analyte) => ({ ...analyte, ...givenFor(analyte) }));
}

/** Averages repeated measurements. A mean lies below a limit only if all of its parts do. */
async function pivot(
  lines: Lines,
  rowOf: Int32Array,
  analytes: Analyte[],
  hasLimits: boolean,
): Promise<Pivoted> {
  const { entries, nonDetects } = lines;
  const [rows, columns] = [rowOf.length, analytes.length];
  requireMemory(
    12 * rows * columns,
    `a table of ${rows} samples and ${columns} analytes`,
    'use a part of the file',
  );
  const data = allocate(Float64Array, rows * columns).fill(NaN);
  const counts = allocate(Int32Array, rows * columns);
  const cellOf = (line: number): number =>
    rowOf[entries[3 * line]] * columns + entries[3 * line + 1];
  let repeated = 0;
  const add = (begin: number, end: number): void => {
    for (let line = begin; line < end; line++) {
      const [cell, value] = [cellOf(line), entries[3 * line + 2]];
      if (Number.isNaN(value)) continue;
      const count = ++counts[cell];
      data[cell] = count === 1 ? value : data[cell] + (value - data[cell]) / count;
      if (count === 2) repeated++;
    }
  };
  await inSlices(inRanges(entries.length / 3, add));

  const limits = hasLimits ? await usualLimits(rows, analytes) : null;
  const nonDetectRows: number[] = [];
  const partial = new Map<number, [count: number, sum: number]>();
  nonDetects.rows.forEach((line, i) => {
    const cell = cellOf(line);
    const [count, sum] = partial.get(cell) ?? [0, 0];
    if (count + 1 < counts[cell]) partial.set(cell, [count + 1, sum + nonDetects.limits[i]]);
    else if (limits) {
      limits[cell] = (sum + nonDetects.limits[i]) / counts[cell];
      nonDetectRows.push(Math.floor(cell / columns));
    }
  });
  return { dense: { rows, columns, data }, limits, nonDetectRows, repeated };
}

function explain(plan: LongPlan, names: RowNames, repeated: number, reading: Reading): void {
  const { keys, analyte, value, others } = plan;
  reading.note(
    `The table has one measurement on each line: the rows come from ${listed(names.columns.map(({ title }) => title))}, ` +
      `the columns from ${analyte.title}, and the values from ${value.title}.`,
  );
  if (others.length > 0) {
    reading.note(
      `${capitalised(listed(others.map(({ title }) => title)))} ${others.length > 1 ? 'are' : 'is'} left out.`,
    );
  }
  if (repeated === 0) return;
  reading.note(
    `${formatCount(repeated)} ${repeated > 1 ? 'entries were' : 'entry was'} measured more than once, and the repeats are averaged.`,
  );
  const cell = [...keys, joined([analyte])];
  const telling = others.find(
    (column) =>
      (column.kind === 'text' || new Set(column.cells).size <= column.cells.length / 4) &&
      !/replicate|\b(?:id|rep|poc)$/i.test(column.name) &&
      countDistinct([...cell, joined([column])]) > 1.2 * countDistinct(cell),
  );
  if (!telling || plan.given.rows !== undefined) return;
  reading.warn(
    `Measurements that differ in ${telling.title} are averaged. To keep them apart, add it to ${option('long.rows')}.`,
  );
}

export async function readLong(
  layout: Layout,
  plan: LongPlan,
  options: ReadMatrixOptions,
  reading: Reading,
): Promise<Measurements> {
  const lines = await readLines(layout, plan, options, reading);
  const { entries, samples, nonDetects, dates } = lines;
  if (samples.length === 0) throw reading.dataError('the file has no rows with numbers');
  if (plan.given.columns === undefined && lines.analytes.length < 2) {
    throw plan.refuse(`${plan.analyte.title} holds only ${quote(lines.analytes[0])}`);
  }
  if (
    plan.given.rows === undefined &&
    lines.analytes.length > 1 &&
    entries.length / 3 < 1.2 * samples.length
  ) {
    throw plan.refuse('hardly any sample has more than one');
  }
  const analytes = describeAnalytes(lines.analytes, options.lod, reading);
  nonDetects.resolve(analytes, reading, (line, _, value) => (entries[3 * line + 2] = value));

  // A part of the key that never changes, such as the state, would only lengthen the names.
  const parts = samples.map((key) => key.split('\n'));
  const isShown = plan.keys.map(
    (key, k) =>
      key === plan.when ||
      plan.given.rows !== undefined ||
      parts.length < 2 ||
      parts.some((texts) => texts[k] !== parts[0][k]),
  );
  const shown = plan.keys.filter((_, k) => isShown[k]);
  const order = samples.map((_, sample) => sample);
  const { times } = dates;
  // Files that go through one analyte after another would otherwise leave the dates shuffled.
  if (times && shown.length === 1 && !times.some(Number.isNaN))
    order.sort((a, b) => times[a] - times[b]);
  const rowOf = new Int32Array(order.length);
  order.forEach((sample, row) => (rowOf[sample] = row));

  const hasLimits = nonDetects.rows.length > 0 || options.lod !== undefined;
  const { repeated, ...table } = await pivot(lines, rowOf, analytes, hasLimits);
  explain(plan, new RowNames(plan.keys), repeated, reading);
  const measured = {
    count: entries.length / 3,
    columnAt: (line: number) => entries[3 * line + 1],
    valueAt: (line: number) => entries[3 * line + 2],
    titleOf: (column: number) => analytes[column].title,
  };
  if (repeated > 0) await warnOfCodesAmong(measured, reading);
  return {
    ...table,
    isAveraged: repeated > 0,
    columnNames: lines.analytes,
    titles: analytes.map(({ title }) => title),
    rowNames: order.map((sample) =>
      parts[sample]
        .filter((_, k) => isShown[k])
        .join(' ')
        .trim(),
    ),
    rowNamesTitle: new RowNames(shown).title,
    dates: { ...dates, times: times && Float64Array.from(order, (sample) => times[sample]) },
  };
}
