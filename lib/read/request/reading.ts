import { GensvmPcpError, invalidData, invalidOption } from '../../base/errors';
import type { DataSource } from './types';

const MAX_NOTES = 30;

/** One pass over one file: its name for messages, and what was decided on the way. */
export class Reading {
  readonly name: string;
  private readonly remarks = new Set<string>();

  constructor(source: DataSource) {
    const isPath = typeof source === 'string' || !(Symbol.asyncIterator in source);
    this.name = isPath ? String(source) : 'the input';
  }

  get notes(): string[] {
    const notes = [...this.remarks];
    if (notes.length <= MAX_NOTES) return notes;
    return [...notes.slice(0, MAX_NOTES), `There are ${notes.length - MAX_NOTES} more notes.`];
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
export function option(name: string): string {
  return `the ${name} option (--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)})`;
}

export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 39)}…` : text);
}

export function quoteAll(texts: readonly string[]): string {
  const more = texts.length > 12 ? ` and ${texts.length - 12} more` : '';
  return texts.slice(0, 12).map(quote).join(', ') + more;
}
