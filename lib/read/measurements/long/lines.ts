import { quote, type Reading } from '../../request/reading';
import type { DataRow } from '../../request/types';
import type { Layout } from '../../table/layout';
import { detached, looseName, tidy } from '../../values/cells';
import { isUsuallyMissing } from '../../values/missing';
import { RowStore } from '../../values/row-store';
import { MeasurementReader } from '../lab/measurement-reader';
import { NonDetects } from '../lab/non-detects';
import { RowDates, type Dates } from '../row-dates';
import type { ReadMatrixOptions } from '../types';
import type { LongPlan } from './plan';

/** Gives each distinct text a number, in the order of their first appearance. */
class Numbering {
  readonly texts: string[] = [];
  private readonly numbers = new Map<string, number>();

  of(text: string): number {
    let number = this.numbers.get(text);
    if (number === undefined) {
      number = this.texts.push(detached(text)) - 1;
      this.numbers.set(this.texts[number], number);
    }
    return number;
  }
}

/** In capitals these are compounds, and otherwise elements: CO is not cobalt. */
const COMPOUND = /^(?:C[NOS]|H[FOS]|N[HO]|P[MO]|T[BCS])$/;

/** Numbers the analytes, taking spellings that differ in case or by a full stop for one. */
class AnalyteNumbering extends Numbering {
  private readonly spellings = new Map<string, number>();
  private readonly byKey = new Map<string, string>();

  constructor(private readonly reading: Reading) {
    super();
  }

  override of(text: string): number {
    const known = this.spellings.get(text);
    if (known !== undefined) return known;
    const spelling = detached(text);
    const key = COMPOUND.test(spelling) ? `${spelling} ` : looseName(spelling).replace(/\.$/, '');
    const first = this.byKey.get(key) ?? spelling;
    if (first !== spelling) this.reading.note(`${quote(spelling)} is taken to be ${quote(first)}.`);
    this.byKey.set(key, first);
    this.spellings.set(spelling, super.of(first));
    return super.of(first);
  }
}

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
  const [samples, analytes] = [new Numbering(), new AnalyteNumbering(reading)];
  const store = new RowStore(3);
  const nonDetects = new NonDetects();
  const dates = when && new RowDates(options.dateOrder);
  const checkUnit = unitCheck(plan, reading);
  let column = 0;
  const rules = layout.valueRules(companions.limits ? [value, companions.limits] : [value]);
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
    analytes: analytes.texts,
    nonDetects,
    dates: (await dates?.finish(reading)) ?? { times: null },
  };
}
