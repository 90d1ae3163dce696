import { GensvmPcpError, invalidData, invalidOption } from '../../base/errors';
import { isBytes } from '../../base/guards';
import { listProblems } from '../../base/wording';
import type { Dialect } from '../../table/dialect';
import type { DataSource } from './types';

const MAX_NOTES = 30;

function shortened(remarks: Set<string>, noun: string): string[] {
  const all = [...remarks];
  if (all.length <= MAX_NOTES) return all;
  return [...all.slice(0, MAX_NOTES), `There are ${all.length - MAX_NOTES} more ${noun}.`];
}

/** Reading goes on after a fault, to list the others too, until it has met so many. */
const MAX_FAULTS = 50;
const LINES_PAST_A_FAULT = 20_000;

/** Where an error lies, and what it shares with those that would only repeat it. */
interface Place {
  line: number;
  kind: string;
}

/** One pass over one file: its name for messages, and what was decided on the way. */
export class Reading {
  readonly name: string;
  private readonly remarks = new Set<string>();
  private readonly doubts = new Set<string>();

  private readonly places = new WeakMap<Error, Place>();
  private readonly faults = new Map<string, GensvmPcpError>();
  private readonly asides: GensvmPcpError[] = [];
  /** What was given or detected, as the options that would say so. */
  readonly options: Dialect = {};

  constructor(source: DataSource) {
    const isPath =
      typeof source === 'string' || !(isBytes(source) || Symbol.asyncIterator in source);
    this.name = isPath ? String(source) : 'the input';
  }

  /** Keeps a fault of the data for the end of the reading. Any other error is thrown on. */
  defer(error: unknown): void {
    const place = this.places.get(error as Error);
    if (!place || this.faults.size >= MAX_FAULTS) throw error;
    if (!this.faults.has(place.kind)) this.faults.set(place.kind, error as GensvmPcpError);
  }

  /** Ends the reading once it is far past its first fault, as a stream may have no end. */
  stopIfFarPastFault(line: number): void {
    const [first] = this.faults.values();
    if (first && line > (this.places.get(first)?.line ?? 0) + LINES_PAST_A_FAULT) throw first;
  }

  /** A warning, which a refusal lists too. */
  mention(problem: string, line: number): void {
    this.warn(`On line ${line}, ${problem}.`);
    this.asides.push(this.dataError(problem, line));
  }

  /** Runs the reading, and refuses the file with every fault that it met. */
  async refusingAll<T>(read: () => Promise<T>): Promise<T> {
    try {
      const result = await read();
      if (this.faults.size === 0) return result;
    } catch (error) {
      if (this.faults.size === 0) throw error;
      // One with no line may only follow from the rows that were passed over.
      const place = this.places.get(error as Error);
      if (place?.line && !this.faults.has(place.kind))
        this.faults.set(place.kind, error as GensvmPcpError);
    }
    const lineOf = (error: Error): number => this.places.get(error)?.line ?? 0;
    const all = [...this.faults.values(), ...this.asides].sort((a, b) => lineOf(a) - lineOf(b));
    throw invalidData(listProblems(all.map(({ message }) => message)));
  }

  get notes(): string[] {
    return shortened(this.remarks, 'notes');
  }

  get warnings(): string[] {
    return shortened(this.doubts, 'warnings');
  }

  /** What every reader returns beside its data. */
  get findings(): { notes: string[]; warnings: string[]; readOptions: Dialect } {
    return { notes: this.notes, warnings: this.warnings, readOptions: this.options };
  }

  /** For what may make the result wrong, where a note is for what was decided. */
  warn(doubt: string): void {
    this.doubts.add(doubt);
  }

  note(remark: string): void {
    this.remarks.add(remark);
  }

  dataError(problem: string, line?: number, column?: string): GensvmPcpError {
    const place = [this.name, line && `line ${line}`, column].filter(Boolean).join(', ');
    const error = invalidData(`${place}: ${problem}`);
    const kind = column?.replace(/^record \d+/, '') || problem.replace(/\d+/g, '');
    this.places.set(error, { line: line ?? 0, kind });
    return error;
  }

  fileError(problem: string, cause?: unknown): GensvmPcpError {
    return new GensvmPcpError('ERR_FILE', `${this.name} ${problem}`, { cause });
  }

  optionError(problem: string): GensvmPcpError {
    return invalidOption(`${this.name}: ${problem}`);
  }
}

/** Titles such as `column "Pb"`, as `columns "Pb", "Zn" and "Cu"`. */
export function listed(titles: readonly string[]): string {
  if (titles.length === 1) return titles[0];
  const names = titles.slice(0, 6).map((title) => title.replace(/^column /, ''));
  const last = titles.length > 6 ? `${titles.length - 6} more` : names.pop();
  return `columns ${names.join(', ')} and ${last}`;
}
