import { GensvmPcpError, invalidData, invalidOption } from '../../base/errors';
import type { DataSource } from './types';

const MAX_NOTES = 30;

function shortened(remarks: Set<string>, noun: string): string[] {
  const all = [...remarks];
  if (all.length <= MAX_NOTES) return all;
  return [...all.slice(0, MAX_NOTES), `There are ${all.length - MAX_NOTES} more ${noun}.`];
}

/** One pass over one file: its name for messages, and what was decided on the way. */
export class Reading {
  readonly name: string;
  private readonly remarks = new Set<string>();
  private readonly doubts = new Set<string>();

  constructor(source: DataSource) {
    const isPath = typeof source === 'string' || !(Symbol.asyncIterator in source);
    this.name = isPath ? String(source) : 'the input';
  }

  get notes(): string[] {
    return shortened(this.remarks, 'notes');
  }

  get warnings(): string[] {
    return shortened(this.doubts, 'warnings');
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
    return invalidData(`${place}: ${problem}`);
  }

  fileError(problem: string, cause?: unknown): GensvmPcpError {
    return new GensvmPcpError('ERR_FILE', `${this.name} ${problem}`, { cause });
  }

  optionError(problem: string): GensvmPcpError {
    return invalidOption(`${this.name}: ${problem}`);
  }
}

/** Names an option as both programs and the command know it. */
export function option(name: string, example?: string | number): string {
  const flag = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`).replace('.', '-');
  return `the ${name} option (--${flag}${example === undefined ? '' : ` ${example}`})`;
}

/** Titles such as `column "Pb"`, as `columns "Pb", "Zn" and "Cu"`. */
export function listed(titles: readonly string[]): string {
  if (titles.length === 1) return titles[0];
  const names = titles.slice(0, 6).map((title) => title.replace(/^column /, ''));
  const last = titles.length > 6 ? `${titles.length - 6} more` : names.pop();
  return `columns ${names.join(', ')} and ${last}`;
}

export const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 39)}…` : text);
}

export function quoteAll(texts: readonly string[]): string {
  const more = texts.length > 12 ? ` and ${texts.length - 12} more` : '';
  return texts.slice(0, 12).map(quote).join(', ') + more;
}
