import { Pacer } from '../../base/pacing';
import { requireHeap } from '../../machine/limits';
import { detached, tidy } from '../../table/cells/spelling';
import type { DataRow } from '../request/types';
import type { ColumnInfo } from './columns';

const NAMES_IN_BATCH = 512;
const HEAP_BYTES_PER_NAME = 64;

type Cells = Pick<DataRow, 'text'>;

/** A text that one column of a row gives, or several together, as a date and its time do. */
export interface NamePart {
  columns: ColumnInfo[];
  textOf(row: Cells): string;
}

export function joined(columns: ColumnInfo[]): NamePart {
  const [{ index }] = columns;
  if (columns.length === 1) return { columns, textOf: (row) => row.text(index) };
  const textOf = (row: Cells): string => columns.map((column) => row.text(column.index)).join(' ');
  return { columns, textOf: (row) => textOf(row).trim() };
}

/** What the parts say together in each row of the sample. */
export function sampleTexts(parts: readonly NamePart[]): string[] {
  const cells = new Map(parts.flatMap(({ columns }) => columns.map((c) => [c.index, c.cells])));
  return parts[0].columns[0].cells.map((_, row) => {
    const text = (column: number): string => cells.get(column)?.[row] ?? '';
    return parts.map((part) => part.textOf({ text })).join('\n');
  });
}

export const countDistinct = (parts: readonly NamePart[]): number =>
  new Set(sampleTexts(parts)).size;

export class RowNames {
  readonly columns: ColumnInfo[];
  readonly title: string | null;

  constructor(readonly parts: readonly NamePart[]) {
    this.columns = parts.flatMap((part) => part.columns);
    this.title = tidy(this.columns.map(({ name }) => name).join(' ')) || null;
  }

  nameOf(row: Cells): string {
    return detached(this.viewOf(row));
  }

  /** The name, perhaps as a view of a much longer text. */
  viewOf(row: Cells): string {
    let name = this.parts[0].textOf(row);
    for (let i = 1; i < this.parts.length; i++) name += ` ${this.parts[i].textOf(row)}`;
    return tidy(name);
  }
}

/** Collects the rows' names. Copied a batch at a time, they take less time and memory than singly. */
export class NameList {
  private readonly batches: string[] = [];
  private waiting: string[] = [];

  constructor(private readonly source: RowNames) {}

  add(row: Cells): void {
    if (this.waiting.push(this.source.viewOf(row)) === NAMES_IN_BATCH) this.pack();
  }

  async finish(): Promise<string[]> {
    const count = this.batches.length * NAMES_IN_BATCH + this.waiting.length;
    if (this.waiting.length > 0) this.pack();
    requireHeap(
      HEAP_BYTES_PER_NAME * count,
      `the names of ${count} rows`,
      'leave their column out',
    );
    const names = new Array<string>(count);
    let row = 0;
    await new Pacer().map(this.batches, (batch) => {
      for (const name of batch.split('\n')) names[row++] = name;
    });
    return names;
  }

  private pack(): void {
    // A tidy name has no line end in it.
    this.batches.push(this.waiting.join('\n'));
    this.waiting = [];
  }
}

/** The first date, with the time of day if a column has that. */
export function findWhen(aside: ReadonlyMap<ColumnInfo, string>): NamePart | undefined {
  const holding = (content: string): ColumnInfo[] =>
    [...aside.keys()].filter((column) => aside.get(column) === content);
  const [dates, times] = [holding('dates'), holding('times')];
  // A column called Datum may also hold a map's, such as WGS84.
  const date =
    dates.find(({ cells }) => /\d\D+\d|^\d+$/.test(cells.find(Boolean) ?? '')) ?? dates.at(0);
  const columns = [date, times.at(0)].filter((column) => column !== undefined);
  return columns.length > 0 ? joined(columns) : undefined;
}

/** 1, 2, 3 and the like, which say less about a row than any date or ID. */
function isPosition({ name, kind, cells }: ColumnInfo, content: string | undefined): boolean {
  if (content !== 'an index' || kind !== 'number') return false;
  return Number(cells[0]) <= 1 || !/^(?:sample|subject|patient|participant|case)/i.test(name);
}

/** The first column that names rows, joined by as many others as it takes to tell them apart. */
export function chooseRowNames(
  aside: ReadonlyMap<ColumnInfo, string>,
  when: NamePart | undefined,
): RowNames | undefined {
  const columns = [...aside.keys()].sort((a, b) => a.index - b.index);
  const positions = columns.filter((column) => isPosition(column, aside.get(column)));
  const others = columns.filter((column) => !positions.includes(column));
  const parts = new Set(others.map((c) => (when?.columns.includes(c) ? when : joined([c]))));

  const chosen: NamePart[] = [];
  let distinct = 0;
  for (const part of parts) {
    const count = countDistinct([...chosen, part]);
    if (count > distinct) chosen.push(part);
    distinct = Math.max(distinct, count);
  }
  const isTelling = (when && chosen.includes(when)) || distinct === columns[0]?.cells.length;
  if (positions.length > 0 && !isTelling) return new RowNames([joined([positions[0]])]);
  return chosen.length > 0 ? new RowNames(chosen) : undefined;
}
