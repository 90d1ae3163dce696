import { atOnce } from '../../../base/steps';
import { quote } from '../../../base/wording';
import { isUsuallyMissing } from '../../../table/cells/missing';
import { detached, looseName, tidy } from '../../../table/cells/spelling';
import type { Reading } from '../../request/reading';
import type { DataRow } from '../../request/types';
import type { Layout } from '../../table/layout';
import { RowStore } from '../../values/row-store';
import { MeasurementReader } from '../lab/measurement-reader';
import { NonDetects } from '../lab/non-detects';
import { RowDates, type Dates } from '../row-dates';
import type { ReadMatrixOptions } from '../types';
import { AnalyteNumbering, SampleNumbering } from './numbering';
import type { LongPlan } from './plan';

/** The lines of a long table. `entries` has the sample, the analyte and the value of each. */
export interface Lines {
  entries: Float64Array;
  /** Each sample's key, with a line end between its parts. */
  samples: string[];
  analytes: string[];
  /** Its rows are the positions of lines. */
  nonDetects: NonDetects;
  dates: Dates;
}

const unitKey = (unit: string): string =>
  looseName(unit.replace(/[µμ]|mc(?=g)/g, 'u')).replace(/[ ^]/g, '');

/** Checks that each analyte keeps to one unit. */
function unitCheck(
  { units }: LongPlan,
  reading: Reading,
): (row: DataRow, analyte: number, name: string) => void {
  const first: string[] = [];
  return (row, analyte, name) => {
    const unit = units ? row.text(units.index) : '';
    if (unit === first[analyte] || isUsuallyMissing(unit)) return;
    first[analyte] ??= detached(unit);
    if (unitKey(unit) === unitKey(first[analyte])) return;
    throw reading.dataError(
      `${quote(name)} is given in mixed units, ${quote(first[analyte])} and ${quote(unit)}; convert them to one`,
      row.line,
      units?.title,
    );
  };
}

export async function readLines(
  layout: Layout,
  plan: LongPlan,
  options: ReadMatrixOptions,
  reading: Reading,
): Promise<Lines> {
  const { keys, when, analyte, value, companions } = plan;
  const [samples, analytes] = [new SampleNumbering(), new AnalyteNumbering()];
  const store = new RowStore(3);
  const nonDetects = new NonDetects();
  const dates = when && new RowDates(options.dateOrder);
  const checkUnit = unitCheck(plan, reading);
  let column = 0;
  const rules = atOnce(layout.valueRules(companions.limits ? [value, companions.limits] : [value]));
  const reader = new MeasurementReader(value, rules, companions, (entry) =>
    nonDetects.add(store.rows - 1, column, entry),
  );

  await layout.forEachRow((row) => {
    const name = tidy(row.text(analyte.index));
    const key = keys.map((part) => tidy(part.textOf(row))).join('\n');
    if (name === '' || key.trim() === '') {
      if (isUsuallyMissing(row.text(value.index))) return;
      const { title } = name ? keys[0].columns[0] : analyte;
      throw reading.dataError(
        'the cell is empty, so the value on its line belongs nowhere',
        row.line,
        title,
      );
    }
    const known = samples.texts.length;
    const sample = samples.of(key);
    if (when && sample === known) dates?.add(when.textOf(row), row.line);
    column = analytes.of(name);
    const at = store.addRow();
    store.current[at] = sample;
    store.current[at + 1] = column;
    store.current[at + 2] = reader.readFrom(row);
    if (!Number.isNaN(store.current[at + 2])) checkUnit(row, column, name);
  });
  return {
    entries: await store.take([0, 1, 2]),
    samples: samples.texts,
    analytes: analytes.finish(reading),
    nonDetects,
    dates: (await dates?.finish(reading)) ?? { times: null },
  };
}
