import { syncFolderOf } from '../../saving/atomic';
import { lineText } from './lines';
import type { LockedFile } from './locked-file';

/** A write outlasts the process at once, and a power cut after the next sync. */
const SYNC_DELAY_MS = 1000;
/** A write costs as much as a small fit, so lines that come thick and fast share one. */
const GATHER_MS = 20;
const WRITE_LENGTH = 1 << 16;

/** Adds lines to the end of a file. */
export class Appender {
  private waiting: object[] = [];
  private flushedAt = -Infinity;
  private flushTimer: NodeJS.Timeout | undefined;
  private isWriteQueued = false;
  private lastWrite: Promise<void> = Promise.resolve();
  private lastSync: Promise<void> | undefined;
  private syncTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly file: LockedFile,
    private length: number,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  /**
   * Resolves once an urgent line is in the file, or `onFailure` has been told why it is not.
   * Another line may wait for company, and then this only keeps its caller in step with the disk.
   */
  append(fields: object, isUrgent: boolean): Promise<void> {
    this.waiting.push(fields);
    if (isUrgent || performance.now() - this.flushedAt > GATHER_MS) return this.flush();
    this.flushTimer ??= setTimeout(() => void this.flush(), GATHER_MS);
    return this.lastWrite;
  }

  /** Leaves the last second's lines to the system: they are cheaper to redo than to wait for. */
  async finish(): Promise<void> {
    await this.flush();
    clearTimeout(this.syncTimer);
    await this.lastSync;
  }

  private flush(): Promise<void> {
    clearTimeout(this.flushTimer);
    this.flushTimer = undefined;
    this.flushedAt = performance.now();
    if (this.waiting.length > 0 && !this.isWriteQueued) {
      this.isWriteQueued = true;
      this.lastWrite = this.lastWrite.then(() => this.writeWaiting());
    }
    return this.lastWrite;
  }

  private async writeWaiting(): Promise<void> {
    const lines = this.waiting;
    this.isWriteQueued = false;
    this.waiting = [];
    try {
      let end = this.length;
      let text = '';
      for (const fields of lines) {
        for (const piece of lineText(fields)) {
          if ((text += piece).length < WRITE_LENGTH) continue;
          end = await this.write(text, end);
          text = '';
        }
      }
      this.length = await this.write(text, end);
      this.syncTimer ??= setTimeout(() => this.sync(), SYNC_DELAY_MS).unref();
    } catch (error) {
      // Back to the last whole line, so that later ones count if the disk has room again.
      await this.file.handle.truncate(this.length).catch(() => undefined);
      this.onFailure(error);
    }
  }

  /** Returns the position after the text. */
  private async write(text: string, position: number): Promise<number> {
    const bytes = Buffer.from(text);
    const { handle } = this.file;
    for (let at = 0; at < bytes.length;) {
      at += (await handle.write(bytes, at, bytes.length - at, position + at)).bytesWritten;
    }
    return position + bytes.length;
  }

  private sync(): void {
    const { handle, path } = this.file;
    // The timer is set again only afterwards, so that syncs cannot pile up on a slow disk.
    this.lastSync = (this.lastSync ?? syncFolderOf(path))
      .then(() => handle.datasync())
      .catch(this.onFailure)
      .finally(() => (this.syncTimer = undefined));
  }
}
