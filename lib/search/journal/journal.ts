import { writeFile } from 'node:fs/promises';
import { GensvmPcpError } from '../../base/errors';
import { Pacer } from '../../base/pacing';
import { systemReason } from '../../saving/atomic';
import type { Slice } from '../plan';
import { Appender } from './appender';
import { headerFields, readHeader, type Header } from './header';
import { differences, identify, type Description } from './identity';
import { linesOf, lineText, readLine } from './lines';
import { LockedFile } from './locked-file';

/** A line after the header: the fits of some settings on one repeat. */
export interface Entry<Fit> extends Slice {
  fits: readonly Fit[];
  stage?: string;
}

type Warn = (message: string) => void;

/** Runs a step whose failure, for whatever reason, means that the checkpoint cannot be used. */
async function orRefuse<T>(path: string, step: () => Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (cause) {
    if (cause instanceof GensvmPcpError && cause.code !== 'ERR_INVALID_DATA') throw cause;
    const message = `cannot use the checkpoint ${path}: ${systemReason(cause)}`;
    throw new GensvmPcpError('ERR_CHECKPOINT', message, { cause });
  }
}

function requireSameSearch(here: Header, there: Header): void {
  const found = [
    differences({ 'the function': here.search }, { 'the function': there.search }),
    differences({ seed: here.seed, ...here.identity }, { seed: there.seed, ...there.identity }),
  ].find((phrases) => phrases.length > 0);
  if (!found) return;
  throw new Error(
    `it belongs to another search (${found.join('; ')}); ` +
      'repeat the call that made it, or name another file',
  );
}

/** A search's checkpoint: `open`, `resume`, `append` any number of times, and always `close`. */
export class Journal<Fit> {
  private appender: Appender | undefined;

  private constructor(
    private readonly file: LockedFile,
    private readonly header: Awaited<ReturnType<typeof readHeader>>,
    private readonly warn: Warn,
  ) {}

  static open<Fit>(path: string, warn: Warn): Promise<Journal<Fit>> {
    return orRefuse(path, async () => {
      const file = await LockedFile.open(path);
      try {
        if (!file.isLocked) warn(`${path} cannot be locked, so let only one search use it`);
        return new Journal<Fit>(file, await readHeader(file.handle), warn);
      } catch (error) {
        await file.close();
        throw error;
      }
    });
  }

  /** The seed of the search that began the journal. */
  get seed(): number | undefined {
    return this.header?.seed;
  }

  /** Hands over the entries so far. Changes nothing in a file that belongs to another search. */
  async resume(search: Description, restore: (entry: Entry<Fit>) => void): Promise<void> {
    const identity = await identify(search.identity);
    const ours = { search: search.name, seed: search.seed, identity };
    const length = await orRefuse(this.file.path, () => {
      if (!this.header) return this.begin(ours);
      requireSameSearch(ours, this.header);
      return this.replay(this.header.bytes, restore);
    });
    this.appender = new Appender(this.file, length, (error) => this.warnOfFailure(error));
  }

  /** Never rejects: a search is worth more than its checkpoint. */
  async append({ stage, repeat, settings, fits }: Entry<Fit>, isUrgent: boolean): Promise<void> {
    await this.appender?.append({ ...(stage && { stage }), repeat, settings, fits }, isUrgent);
  }

  /** Writes what has been appended. Never rejects. */
  async close(): Promise<void> {
    await this.appender?.finish();
    await this.file.close().catch((error: unknown) => this.warnOfFailure(error));
  }

  /** Returns the length of the file. */
  private async begin(header: Header): Promise<number> {
    const { handle } = this.file;
    const text = [...lineText(headerFields(header))].join('');
    // ext4 flushes a truncated file when it is closed, so an empty one is best left alone.
    if ((await handle.stat()).size > 0) await handle.truncate(0);
    await writeFile(handle, text);
    return Buffer.byteLength(text);
  }

  /** Drops a torn last line, and returns the length of the file. */
  private async replay(start: number, restore: (entry: Entry<Fit>) => void): Promise<number> {
    const { path, handle } = this.file;
    const pacer = new Pacer();
    let length = start;
    let damaged = 0;
    for await (const line of linesOf(handle, start)) {
      const entry = (await readLine(line, pacer)) as Entry<Fit> | undefined;
      if (entry) restore(entry);
      else damaged++;
      length += line.bytes;
    }
    if (damaged > 0) this.warn(`${damaged} damaged line(s) of the checkpoint ${path} were ignored`);
    if ((await handle.stat()).size > length) await handle.truncate(length);
    return length;
  }

  private warnOfFailure(error: unknown): void {
    this.warn(
      `the checkpoint ${this.file.path} lacks some fits, because it could not be written: ` +
        systemReason(error),
    );
  }
}
