import { capitalised, option, quote } from '../../../base/wording';
import { detached } from '../../../table/cells/spelling';
import type { Reading } from '../../request/reading';
import type { NonDetect } from './measurement-reader';
import { meansQuantification } from './qualifiers';

/** An analyte, with the limits that an option or a row of the file gives for all its entries. */
export interface Analyte {
  /** As the `lod` option would name it. */
  name: string;
  title: string;
  detection?: number;
  quantification?: number;
}

/** A column's entries that give no limit, of detection or of quantification. */
interface Unstated {
  first: NonDetect;
  column: number;
  isQuantification: boolean;
  positions: number[];
}

/** The entries below a limit. One that gives no limit has to wait for the end of the file. */
export class NonDetects {
  readonly rows: number[] = [];
  readonly columns: number[] = [];
  readonly limits: number[] = [];
  private readonly unstated = new Map<string, Unstated>();
  /** For each column, the one limit that its cells state, or NaN if they state several. */
  private readonly stated = new Map<number, number>();

  add(row: number, column: number, entry: NonDetect): void {
    const { limit } = entry;
    if (Number.isNaN(limit)) {
      const isQuantification = meansQuantification(entry.text);
      const key = `${column} ${isQuantification}`;
      const first = { ...entry, text: detached(entry.text) };
      const group = this.unstated.get(key) ?? { first, column, isQuantification, positions: [] };
      group.positions.push(this.limits.length);
      this.unstated.set(key, group);
    } else {
      this.stated.set(column, (this.stated.get(column) ?? limit) === limit ? limit : NaN);
    }
    this.rows.push(row);
    this.columns.push(column);
    this.limits.push(limit);
  }

  /** Finds the limits that were not stated, and calls `fill` with the value of each such entry. */
  resolve(
    analytes: readonly Analyte[],
    reading: Reading,
    fill: (row: number, column: number, value: number) => void,
  ): void {
    const lacking: Unstated[] = [];
    for (const group of this.unstated.values()) {
      const { column, first, isQuantification } = group;
      const { detection, quantification, title } = analytes[column];
      const given = isQuantification
        ? (quantification ?? detection)
        : (detection ?? quantification);
      const limit = given ?? this.stated.get(column) ?? NaN;
      if (Number.isNaN(limit)) lacking.push(group);
      else if (limit <= 0) {
        throw reading.dataError(
          `${quote(first.text)} needs a limit of detection above 0`,
          first.line,
          title,
        );
      } else if (given === undefined) {
        reading.note(
          `${capitalised(title)} states one limit, ${limit}, so ${quote(first.text)} takes that too.`,
        );
      }
      for (const at of group.positions) {
        this.limits[at] = limit;
        fill(this.rows[at], column, limit / Math.SQRT2);
      }
    }
    if (lacking.length > 0) throw this.askForLimits(lacking, analytes, reading);
  }

  private askForLimits(lacking: Unstated[], analytes: readonly Analyte[], reading: Reading): Error {
    const [{ first, column }] = lacking;
    const names = [...new Set(lacking.map((group) => analytes[group.column].name))];
    const pairs = names.map((name) => `${name}=…`).join(',');
    const several = this.stated.has(column) ? ', and its column states several' : '';
    return reading.dataError(
      `${quote(first.text)} gives no limit of detection${several}; write the limit after a "<", ` +
        `or give it with ${option('lod', /[^\w=…,.-]/.test(pairs) ? JSON.stringify(pairs) : pairs)}`,
      first.line,
      analytes[column].title,
    );
  }
}
