import { capitalised, option, quote } from '../../../base/wording';
import { isValue, withoutLimitSign } from '../../../table/cells/kinds';
import { isUsuallyMissing } from '../../../table/cells/missing';
import type { DataRow } from '../../request/types';
import type { ColumnInfo } from '../../table/columns';
import { ValueReader, type ValueRules } from '../../table/value-reader';
import { readYesNo, type Companions } from './companions';
import {
  isNotMeasured,
  qualifiersIn,
  readLabCell,
  weightiestOf,
  type LabCell,
  type Qualifier,
} from './qualifiers';

/** An entry that lies below a limit of detection. */
export interface NonDetect {
  /** NaN if neither the cell nor its row gives it. The entry's value is then NaN too. */
  limit: number;
  text: string;
  line: number;
}

/** Reads a column of a lab's results, with their qualifiers and the columns that belong to it. */
export class MeasurementReader extends ValueReader {
  private readonly limits: ValueReader | undefined;
  private readonly hasCompanions: boolean;
  /** What the cell that is being read says beside its number. */
  private qualifier: Qualifier | undefined;

  constructor(
    column: ColumnInfo,
    rules: ValueRules,
    private readonly companions: Companions,
    private readonly onNonDetect: (entry: NonDetect) => void,
  ) {
    super(column, rules);
    this.limits =
      companions.limits && new MeasurementReader(companions.limits, rules, {}, () => {});
    this.hasCompanions = Object.keys(companions).length > 0;
  }

  override readFrom(row: DataRow): number {
    this.qualifier = undefined;
    const value = super.readFrom(row);
    if (this.hasCompanions) this.isPlain = false;
    else if (this.qualifier === undefined) return value;

    const flag = this.readFlag(row);
    const says = (qualifier: Qualifier): boolean =>
      this.qualifier === qualifier || flag === qualifier;
    if (says('rejected')) {
      this.note('has results that the lab rejected, which are read as missing');
      return NaN;
    }
    if (says('below')) return this.readNonDetect(row, value);
    if (Number.isNaN(value)) return value;
    if (says('above'))
      this.warn('has results above the range of the method, which are read as that bound');
    if (says('estimated'))
      this.note('has qualified results, such as estimates, which are read as they stand');

    const { commentCodes } = this.companions;
    const isFilledIn = commentCodes && readYesNo(row.text(commentCodes.index)) && value > 0;
    const limit = isFilledIn ? value * Math.SQRT2 : this.limits?.readFrom(row);
    if (limit !== undefined && value < limit) this.onNonDetect({ limit, text: '', line: row.line });
    return value;
  }

  protected override readOther(text: string, line: number): number {
    if (isNotMeasured(text)) {
      this.note(`has ${quote(text)}, which is read as missing`);
      return NaN;
    }
    const stated = withoutLimitSign(text);
    const isPlainLimit = stated !== text && /\d/.test(stated) && isValue(stated);
    const cell: LabCell | undefined = isPlainLimit
      ? { qualifier: 'below', number: stated }
      : readLabCell(text);
    if (!cell) return super.readOther(text, line);
    this.qualifier = cell.qualifier;
    if (cell.number === undefined) return NaN;
    const value = this.parse(cell.number, line);
    if (Number.isNaN(value)) throw this.notANumber(cell.number, line);
    if (cell.qualifier === 'below' && value <= 0) {
      throw this.error(`${quote(text)} needs a limit of detection above 0`, line);
    }
    return value;
  }

  protected override otherUses(): string {
    return '';
  }

  private readFlag(row: DataRow): Qualifier | undefined {
    const { flags, censored, detected } = this.companions;
    if (censored && readYesNo(row.text(censored.index)) === true) return 'below';
    if (detected && readYesNo(row.text(detected.index)) === false) return 'below';
    const text = flags ? row.text(flags.index) : '';
    if (!flags || isUsuallyMissing(text) || readYesNo(text) === false) return undefined;
    const qualifier = weightiestOf(qualifiersIn(text));
    if (qualifier) return qualifier;
    this.rules.reading.warn(
      `${capitalised(flags.title)} has the flag ${quote(text)}, whose meaning is not known, so its values ` +
        `are read as measured. For a result below its limit, write "<" there, or give the limit with ${option('lod')}.`,
    );
    return undefined;
  }

  private readNonDetect(row: DataRow, value: number): number {
    const beside = this.limits?.readFrom(row) ?? NaN;
    // Beside a flag, a lab may write the limit, half of it or 0, so a column of limits comes first.
    const candidates = this.qualifier === 'below' ? [value, beside] : [beside, value];
    const limit = candidates.find((candidate) => candidate > 0) ?? NaN;
    const flag = this.qualifier !== 'below' && this.companions.flags;
    const text = (flag && row.text(flag.index)) || row.text(this.index);
    // A yes or no beside an empty cell is a default, and not a result.
    if (text === '' || (Number.isNaN(value) && !flag && !this.qualifier && !this.limits))
      return NaN;
    this.onNonDetect({ limit, text, line: row.line });
    return limit / Math.SQRT2;
  }

  private warn(doubt: string): void {
    this.rules.reading.warn(`${capitalised(this.column.title)} ${doubt}.`);
  }
}
