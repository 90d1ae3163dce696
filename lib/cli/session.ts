import { stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import type { Command } from 'commander';
import { invalidOption } from '../base/errors';
import { formatNumber } from '../base/format';
import type { Executor, FitProgress, RunOptions, SearchOptions } from '../base/types';
import { report, type ReportOptions } from '../plot';
import { requireWritable, writeAtomically } from '../saving/atomic';
import type { Saved } from '../saving/saved';
import { save } from '../storage';
import { addRedisFlags, executorFor, type RedisFlags } from './redis';
import { wholeNumber } from './values';

export interface SessionFlags extends RedisFlags {
  out?: string;
  report?: string;
  json?: boolean;
  quiet?: boolean;
  cores?: number;
  checkpoint?: string;
  seed?: number;
}

type Result = Parameters<typeof report>[0] & { toJSON(): Saved; warnings?: readonly string[] };

const EXIT_CODES = { SIGINT: 130, SIGTERM: 143 } as const;
/** A launcher such as npx passes on the Ctrl-C that the terminal has already sent us. */
const ECHO_MS = 1000;

export function addOutputFlags(command: Command, { isSearch }: { isSearch: boolean }): Command {
  command
    .optionsGroup('Running and saving:')
    .option('--out <file>', 'save the result, for the predict and report commands')
    .option('--report <page.html>', 'write a page with the plots and tables')
    .option('--json', 'print the result as JSON')
    .option('--quiet', 'print no progress and no notes')
    .option('--cores <n>', 'threads to use (default: all)', wholeNumber(1));
  if (!isSearch) return command;
  command.option('--checkpoint <file>', 'keep progress there, and resume from it');
  return addRedisFlags(command, 'run on the workers of this Redis');
}

async function identityOf(path: string): Promise<string> {
  const found = await stat(path, { bigint: true }).catch(() => undefined);
  return found ? `${found.dev}:${found.ino}` : resolve(path);
}

/** One run of a command: what it tells the user, what it writes, and how it is interrupted. */
export class Session {
  private readonly notes: string[] = [];
  private readonly warnings: string[] = [];
  private readonly stopping = new AbortController();
  private readonly claimed = new Map<string, string>();
  private stoppedAt: number | undefined;
  private isSearching = false;

  private constructor(
    private readonly flags: SessionFlags,
    private readonly executor: Executor | undefined,
    private readonly files: string[],
  ) {}

  /** Fails at once if an output could not be written, or would replace an input. */
  static async start(flags: SessionFlags, inputs: Array<string | undefined>): Promise<Session> {
    const files = inputs.flatMap((input) =>
      input === undefined ? [] : input === '-' ? 'standard input' : basename(input),
    );
    const session = new Session(flags, executorFor(flags), files);
    for (const [signal, code] of Object.entries(EXIT_CODES)) {
      process.on(signal, () => session.interrupt(code));
    }
    for (const input of inputs) {
      if (input && input !== '-') session.claimed.set(await identityOf(input), 'the input');
    }
    for (const flag of ['out', 'report', 'checkpoint'] as const) {
      if (flags[flag] !== undefined) await session.claim(flags[flag], `--${flag}`);
    }
    return session;
  }

  async claim(path: string, flag: string): Promise<void> {
    if (path === '' || path === '-') throw invalidOption(`${flag} must name a file`);
    const identity = await identityOf(path);
    const owner = this.claimed.get(identity);
    if (owner) throw invalidOption(`${flag} would overwrite ${path}, which is ${owner}`);
    this.claimed.set(identity, `the file of ${flag}`);
    await requireWritable(path);
  }

  say(line: string): void {
    if (!this.flags.quiet) process.stderr.write(`${line}\n`);
  }

  /** Notes go into the report too. */
  note(...notes: string[]): void {
    this.notes.push(...notes);
    for (const note of notes) this.say(`Note: ${note}`);
  }

  /** Warnings go into the report too. */
  warn(...warnings: string[]): void {
    this.warnings.push(...warnings);
    for (const warning of warnings) this.say(`Warning: ${warning}`);
  }

  /** The options of a search. From here on, Ctrl-C ends it early and keeps what it has found. */
  searchOptions(): Omit<SearchOptions, 'onProgress'> {
    this.isSearching = true;
    const { cores, checkpoint } = this.flags;
    return { signal: this.stopping.signal, cores, checkpoint, executor: this.executor };
  }

  /** Runs one fit. It cannot know how many iterations it needs, so it shows no time left. */
  async fit<T>(run: (options: RunOptions) => Promise<T>): Promise<T> {
    const isShown = process.stderr.isTTY && !this.flags.quiet;
    const draw = (line: string): void => void (isShown && process.stderr.write(`\r\x1b[K${line}`));
    const onProgress = ({ iteration, objective }: FitProgress): void =>
      draw(`Iteration ${iteration}, objective ${formatNumber(objective)}`);
    this.isSearching = false;
    try {
      return await run({ cores: this.flags.cores, ...(isShown && { onProgress }) });
    } finally {
      draw('');
    }
  }

  /**
   * Prints first, so that a file that cannot be written does not cost the result. Its warnings, and
   * the given `notes` of it, go to standard error.
   */
  async deliver(result: Result, notes: readonly string[] = [], jsonOnly?: object): Promise<void> {
    const { json, out, quiet } = this.flags;
    const warnings = quiet ? [] : (result.warnings ?? []);
    const isRemark = (line: string): boolean =>
      [...notes, ...warnings].some((remark) => line.endsWith(remark));
    const lines = json
      ? [JSON.stringify({ ...result.toJSON(), ...jsonOnly })]
      : String(result)
          .split('\n')
          .filter((line) => !isRemark(line));
    process.stdout.write(`${lines.join('\n').trimEnd()}\n`);
    for (const note of notes) this.say(`Note: ${note}`);
    for (const warning of warnings) this.say(`Warning: ${warning}`);
    if (out === undefined) return;
    await save(out, result);
    this.say(`Wrote ${out}`);
  }

  async writeReport(
    result: Result,
    options: ReportOptions,
    path = this.flags.report,
  ): Promise<void> {
    if (path === undefined) return;
    const remarks = {
      notes: this.notes,
      files: this.files,
      warnings: [...(options.warnings ?? []), ...this.warnings],
    };
    await writeAtomically(path, await report(result, { ...options, ...remarks }));
    this.say(`Wrote ${path}`);
  }

  get isInterrupted(): boolean {
    return this.stoppedAt !== undefined;
  }

  private interrupt(exitCode: number): void {
    const now = performance.now();
    if (!this.isSearching || now - (this.stoppedAt ?? now) > ECHO_MS) process.exit(exitCode);
    this.stoppedAt ??= now;
    process.exitCode = exitCode;
    this.stopping.abort();
  }
}
